//! A hash that is the same on every platform and in every release, since seeds derive from it.

use core::hash::Hasher;

/// The number that stands for the name of a port or of a shared instance: its FNV-1a hash, which is never 0.
pub const fn id(name: &str) -> u64 {
    let mut bytes = match name.as_bytes() {
        [b'r', b'#', rest @ ..] | rest => rest,
    };
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    while let [first, rest @ ..] = bytes {
        (hash, bytes) = ((hash ^ *first as u64).wrapping_mul(0x100_0000_01b3), rest);
    }
    if hash == 0 { 1 } else { hash }
}

/// Feeds each word through the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mixer(u64);

impl Mixer {
    pub(crate) fn of(text: &str) -> u64 {
        let mut mixer = Self::default();
        mixer.write(text.as_bytes());
        mixer.finish()
    }

    /// The hash of two numbers.
    pub(crate) fn pair(first: u64, second: u64) -> u64 {
        Self::after(0, [first, second])
    }

    /// Goes on from a hash with more numbers.
    #[inline]
    pub(crate) fn after<const N: usize>(hash: u64, words: [u64; N]) -> u64 {
        let mut mixer = Self(hash);
        words.into_iter().for_each(|word| mixer.write_u64(word));
        mixer.finish()
    }
}

impl Hasher for Mixer {
    #[inline]
    fn write_u64(&mut self, word: u64) {
        let z = (self.0 ^ word).wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (z ^ (z >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        self.0 = z ^ (z >> 31);
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    fn write(&mut self, bytes: &[u8]) {
        self.write_u64(bytes.len() as u64);
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

/// A hash map for keys that the library makes itself.
pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, core::hash::BuildHasherDefault<Mixer>>;
