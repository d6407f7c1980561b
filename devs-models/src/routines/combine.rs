//! Waiting for several things at once. Each time that its routine wakes, such a wait looks at all of them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::future::poll_fn;
use core::pin::{Pin, pin};
use core::task::{Context, Poll};

/// The value of whichever of two things has ended [`first`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Either<L, R> {
    /// That of the one on the left.
    Left(L),
    /// That of the one on the right.
    Right(R),
}

/// Waits for the first of two things, and drops the other. If both can end, the left one does.
pub async fn first<L: Future, R: Future>(left: L, right: R) -> Either<L::Output, R::Output> {
    let (mut left, mut right) = (pin!(left), pin!(right));
    poll_fn(|cx| match left.as_mut().poll(cx) {
        Poll::Ready(value) => Poll::Ready(Either::Left(value)),
        Poll::Pending => right.as_mut().poll(cx).map(Either::Right),
    })
    .await
}

/// As [`first`], for any number of things, of which it gives the index too. It allocates.
pub async fn first_of<W: Future>(things: impl IntoIterator<Item = W>) -> (usize, W::Output) {
    let mut things = Vec::from_iter(things.into_iter().map(Box::pin));
    assert!(!things.is_empty(), "`first_of` has nothing to wait for");
    poll_fn(|cx| {
        for (index, thing) in things.iter_mut().enumerate() {
            if let Poll::Ready(value) = thing.as_mut().poll(cx) {
                return Poll::Ready((index, value));
            }
        }
        Poll::Pending
    })
    .await
}

/// Waits for both of two things. If it is dropped before that, so is the value of one that has ended.
pub async fn all<L: Future, R: Future>(left: L, right: R) -> (L::Output, R::Output) {
    let (mut left, mut right, mut values) = (pin!(left), pin!(right), (None, None));
    poll_fn(|cx| {
        let ended =
            advance(left.as_mut(), &mut values.0, cx) & advance(right.as_mut(), &mut values.1, cx);
        let both = ended.then(|| values.0.take().zip(values.1.take()));
        both.flatten().map_or(Poll::Pending, Poll::Ready)
    })
    .await
}

/// As [`all`], for any number of things. It allocates.
pub async fn all_of<W: Future>(things: impl IntoIterator<Item = W>) -> Vec<W::Output> {
    let mut things = Vec::from_iter(things.into_iter().map(|thing| (Box::pin(thing), None)));
    poll_fn(|cx| {
        let each = things.iter_mut().map(|(thing, value)| advance(thing.as_mut(), value, cx));
        if each.filter(|ended| !ended).count() == 0 { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
    things.into_iter().filter_map(|(_, value)| value).collect()
}

/// Polls a thing that has no value yet, and tells whether it has one now.
fn advance<W: Future>(
    thing: Pin<&mut W>,
    value: &mut Option<W::Output>,
    cx: &mut Context<'_>,
) -> bool {
    if value.is_none()
        && let Poll::Ready(ready) = thing.poll(cx)
    {
        *value = Some(ready);
    }
    value.is_some()
}
