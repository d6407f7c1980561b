//! What our federates tell each other in a message's user-supplied tag. Others can ignore it.
//!
//! A tag is `DEVS`, the fields of [`Tag`] as big-endian integers, and the sender's name in UTF-8.

const MARK: &[u8] = b"DEVS";

#[derive(Clone, Copy, Debug)]
pub(super) struct Tag<'a> {
    /// The `zero_delay_depth` that a receiver needs: the steps from the true time to the time stamp.
    pub(super) steps: u32,
    /// The bits of the true time.
    pub(super) time: u64,
    pub(super) round: u64,
    /// How many messages the sender had sent before.
    pub(super) sequence: u64,
    pub(super) sender: &'a [u8],
}

impl<'a> Tag<'a> {
    /// Replaces what is in `bytes`.
    pub(super) fn write(self, bytes: &mut Vec<u8>) {
        bytes.clear();
        bytes.extend(MARK);
        bytes.extend(self.steps.to_be_bytes());
        for number in [self.time, self.round, self.sequence] {
            bytes.extend(number.to_be_bytes());
        }
        bytes.extend(self.sender);
    }

    /// `None` if the bytes are not from one of our federates.
    pub(super) fn read(bytes: &'a [u8]) -> Option<Self> {
        let (steps, bytes) = bytes.strip_prefix(MARK)?.split_first_chunk()?;
        let (time, bytes) = bytes.split_first_chunk()?;
        let (round, bytes) = bytes.split_first_chunk()?;
        let (sequence, sender) = bytes.split_first_chunk()?;
        let [time, round, sequence] = [*time, *round, *sequence].map(u64::from_be_bytes);
        Some(Self { steps: u32::from_be_bytes(*steps), time, round, sequence, sender })
    }
}
