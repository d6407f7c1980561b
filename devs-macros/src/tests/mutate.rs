//! Seeded changes to a stream of tokens.

use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// What a replacement or an insertion may bring in, besides tokens of the input itself.
const WORDS: &str = "self Self crate super _ r#type é for in if map filter_map mut ref dyn impl fn \
    struct enum union pub where const as move return inputs outputs reads writes wakes time \
    0 1.5 340282366920938463463374607431768211456 \"text\" 'a 'static () [] {} [..] [i] [[0,0]] \
    .. ..= -> => :: : ; , . = | || & * + - ? ! < > <T> # $ @ #[param] #[shared] #[cfg(x)] \
    #[domain] #[domain(0..1)] #[capacity(1)] m!()";

const DELIMITERS: [Delimiter; 4] =
    [Delimiter::Parenthesis, Delimiter::Bracket, Delimiter::Brace, Delimiter::None];

/// Makes one change, at any depth.
pub fn mutate(stream: TokenStream, rng: &mut Rng) -> TokenStream {
    let mut tokens: Vec<TokenTree> = stream.into_iter().collect();
    if tokens.is_empty() {
        return word(rng);
    }
    // Every token of the tree is as likely as any other.
    let (mut at, mut rest) = (0, rng.usize(..tokens.iter().map(size).sum::<usize>()));
    while rest >= size(&tokens[at]) {
        rest -= size(&tokens[at]);
        at += 1;
    }
    if let TokenTree::Group(group) = &tokens[at]
        && rest > 0
    {
        tokens[at] = Group::new(group.delimiter(), mutate(group.stream(), rng)).into();
    } else {
        change(&mut tokens, at, rng);
    }
    tokens.into_iter().collect()
}

fn change(tokens: &mut Vec<TokenTree>, at: usize, rng: &mut Rng) {
    let other = rng.usize(..tokens.len());
    let run = at..tokens.len().min(at + rng.usize(1..=4));
    let taken: TokenStream = tokens[run.clone()].iter().cloned().collect();
    let delimiter = DELIMITERS[rng.usize(..DELIMITERS.len())];
    let (replaced, with) = match (rng.u8(..10), &tokens[at]) {
        (0, _) => (run, TokenStream::new()),
        (1, _) => (at..at, taken),
        (2, _) => return tokens.swap(at, other),
        (3, _) => (at..at + 1, tokens[other].clone().into()),
        (4, _) => (at..at, word(rng)),
        (5, TokenTree::Group(group)) => (at..at + 1, group.stream()),
        (6, TokenTree::Group(group)) => (at..at + 1, nest(group.stream(), delimiter, 1)),
        (5, _) => (run, nest(taken, DELIMITERS[rng.usize(..3)], 1)),
        (7, token) => (at..at + 1, nest(token.clone().into(), delimiter, 1 << rng.u8(..9))),
        _ => (at..at + 1, word(rng)),
    };
    tokens.splice(replaced, with);
}

fn nest(tokens: TokenStream, delimiter: Delimiter, depth: usize) -> TokenStream {
    (0..depth).fold(tokens, |inner, _| TokenTree::from(Group::new(delimiter, inner)).into())
}

fn word(rng: &mut Rng) -> TokenStream {
    rng.choice(WORDS.split_whitespace().collect::<Vec<_>>()).unwrap().parse().unwrap()
}

fn size(token: &TokenTree) -> usize {
    match token {
        TokenTree::Group(group) => 1 + group.stream().into_iter().map(|t| size(&t)).sum::<usize>(),
        _ => 1,
    }
}
