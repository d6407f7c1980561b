//! A model's own random numbers.

use core::convert::Infallible;

use devs_runtime::{Setup, Time};
use rand_distr::Distribution;
use rand_xoshiro::rand_core::{Rng, SeedableRng, TryRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// A generator to keep in a model's state: xoshiro256++, seeded through SplitMix64.
///
/// Its numbers are the same on every platform and in every release. It is an `Rng` of the `rand`
/// crates, and is not for secrets.
///
/// # Panics
///
/// The default is a placeholder, and drawing from it panics. Replace it in `start` with
/// [`Stream::new`], or use [`Stream::from_seed`] for numbers that are the same in every run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Stream(
    #[cfg_attr(feature = "serde", serde(deserialize_with = "not_stuck"))] Xoshiro256PlusPlus,
);

/// A state of zeros gives 0 for ever, on which some distributions never return.
#[cfg(feature = "serde")]
fn not_stuck<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Xoshiro256PlusPlus, D::Error> {
    let generator: Xoshiro256PlusPlus = serde::Deserialize::deserialize(from)?;
    let mut next = generator.clone();
    next.next_u64();
    if next == generator {
        return Err(serde::de::Error::custom("the state of a stream cannot be all zeros"));
    }
    Ok(generator)
}

impl Stream {
    /// The stream of the model that is starting, from the seed, the replication and its path.
    pub fn new<T: Time>(setup: &Setup<'_, T>) -> Self {
        Self::from_seed(setup.seed())
    }

    /// A stream that depends on this number alone.
    #[inline]
    pub fn from_seed(seed: u64) -> Self {
        // This is `seed_from_u64`, which takes twice as long because it cannot be inlined.
        let (mut mixer, mut state) = (SplitMix64::from_seed(seed.to_le_bytes()), [[0; 8]; 4]);
        for word in &mut state {
            *word = mixer.next_u64().to_le_bytes();
        }
        Self(Xoshiro256PlusPlus::from_seed(state.as_flattened().try_into().expect("32 bytes")))
    }

    /// Another stream, seeded with the next number of this one.
    pub fn split(&mut self) -> Self {
        Self::from_seed(self.next_u64())
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        unit(self)
    }

    /// True with this probability. It is never true at 0 or less, and always at 1 or more.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// One of `0..count`, from one number of the generator. Their probabilities differ by at most 2⁻⁶⁴.
    ///
    /// # Panics
    ///
    /// If `count` is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        assert!(count > 0, "there is no number below 0 to draw");
        ((u128::from(self.next_u64()) * count as u128) >> 64) as usize
    }

    /// Puts the items in a random order (Fisher and Yates).
    #[inline]
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// A value from a distribution.
    pub fn draw<V>(&mut self, distribution: &impl Distribution<V>) -> V {
        distribution.sample(self)
    }

    /// Its generator, which does not look for the placeholder.
    #[inline]
    pub(crate) fn into_generator(self) -> impl Rng {
        self.0
    }

    /// Passes over one number.
    #[inline]
    pub(crate) fn skip(&mut self) {
        self.0.next_u64();
    }
}

/// A multiple of 2⁻⁵³ in `0..1`, from one number of the generator.
#[inline]
pub(super) fn unit<R: Rng + ?Sized>(generator: &mut R) -> f64 {
    (generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

/// The state of the placeholder. Being a state, it survives files and scenarios. Its outer words
/// are zero, so its first number is 0, and only a draw of 0 needs a closer look.
const UNSEEDED: [u8; 32] = *b"\0\0\0\0\0\0\0\0never was seeded\0\0\0\0\0\0\0\0";

/// Whether `drawn` is the placeholder after one draw. Inlined, it compares with a constant, and
/// leaves no call that returns in a loop of draws.
#[inline]
fn was_placeholder(drawn: &Stream) -> bool {
    let mut placeholder = Stream::default();
    placeholder.skip();
    *drawn == placeholder
}

#[cold]
fn never_seeded() -> ! {
    panic!(
        "this `Stream` was never seeded, so every model and replication would draw the same numbers: \
         write `self.stream = Stream::new(setup)` in the model's `start`, \
         or ask for fixed numbers on purpose with `Stream::from_seed(0)`"
    );
}

impl Default for Stream {
    #[inline]
    fn default() -> Self {
        Self(Xoshiro256PlusPlus::from_seed(UNSEEDED))
    }
}

impl TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.next_u64() >> 32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        let number = self.0.next_u64();
        if number == 0 && was_placeholder(self) {
            never_seeded();
        }
        Ok(number)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        // A draw from a copy refuses the placeholder.
        self.clone().next_u64();
        self.0.try_fill_bytes(bytes)
    }
}
