//! Valid input for each macro, as arguments and an item. Together they use every form of the DSL.

pub const ATOMIC: &[(&str, &str)] = &[
    (
        "inputs(#[domain(0..=9)] job: u8, lane[]: Box<Self>), outputs(#[capacity(4)] done: u8)",
        "pub struct Server { #[domain(|x| *x < self.most)] load: u8, most: u8 }",
    ),
    (
        "inputs(#[doc = \"Text\"] set: M), time = T, crate = ::engine",
        "enum Alarm<M: Message, T = f64> where T: Time { Off, Set(#[domain([1, 2])] u8, M, T) }",
    ),
];

pub const INTERFACE: &[(&str, &str)] =
    &[("inputs(job[]: [u8; N]), outputs(r#in: ()), time = Ticks", "struct Farm<const N: usize>;")];

pub const COMPONENT: &[(&str, &str)] = &[
    (
        "proposal = Heat, reads(around[]: Self, crew: Brigade), writes(around[]: Self), wakes",
        "struct Cell { #[domain(RANGE)] heat: f64 }",
    ),
    ("reads(peer: P), inputs(rain: f64), outputs(smoke[]: P), time = Ticks", "struct Cell<P>(P);"),
];

pub const COUPLED: &[(&str, &str)] = &[
    (
        "",
        "struct Line { a: Vec<A>, #[shared] b: B, #[param] links: Vec<Vec<usize>> }
         inputs { job: u64 }
         couplings {
             self.job, b.out -> a[0].job, a[[0, 1]].job;
             a[i].done -> a[(j + 1) % self.a.len()].job for &j in &self.links[i] if j != i;
             a[..].done -> b.job map |id| id + 1;
         }",
    ),
    (
        "",
        "struct Farm { a: A, b: [B; 4] } uses { log: Log } outputs { lane[]: u8 } time = Ticks;
         couplings {
             a.lane[i] -> self.lane[i];
             a.lane[i] -> b[i / 2].job if i < 8;
             b[i].done -> a.from[i];
             a.lane[..] -> log.line filter_map Self::keep;
         }",
    ),
    (
        "",
        "pub struct Twice<M: Model, T> { a: M, b: Vec<M>, c: Sink<T> }
         inputs { job: T } outputs { done: u8 } crate = engine;
         couplings {
             self.job -> a.job;
             a.done[i] -> b[i].job;
             b[..].done -> c.job, self.done map |job: u64| -> u8 { 0 };
         }",
    ),
];

pub const MULTI: &[(&str, &str)] = &[
    (
        "",
        "struct Forest { cells: Grid<Cell>, crew: Crew, #[param] sees: Vec<usize> }
         inputs { rain: f64 }
         influences {
             cells.around = moore(1).torus() in cells;
             cells[i].view = cells[j] for j in &self.sees if *j != i;
             crew.base = cells[[0, 0]];
         }",
    ),
    (
        "",
        "struct Town<C> { all: Vec<C>, mayor: C, #[param] #[domain(1..)] size: u8 }
         outputs { news[]: u8 } time = Ticks;
         influences { all[..].mayor = mayor; mayor.town = all[..]; }",
    ),
];
