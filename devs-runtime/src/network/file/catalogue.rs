//! The names of the types and the functions that a saved network may hold.

use std::any::{Any, TypeId, type_name};
use std::fmt::{self, Debug};
use std::format;
use std::marker::PhantomData;
use std::prelude::rust_2024::*;
use std::sync::Arc;

use serde::Serialize;
use serde::de::{DeserializeOwned, Error};

use crate::base::exact::packed::{self, Reload};
use crate::base::suggest;
use crate::model::ports::{Port, Reader};
use crate::network::graph::Graph;
use crate::network::scope::Translation;
use crate::network::{Boundary, Change, Network, NetworkError, NetworkModel};
use crate::{Message, Ports, Time};

/// Says what a `Network<Self>` may hold at any depth, which makes it `Serialize` and `Deserialize`.
pub trait Contents: Boundary {
    /// Names each type of model, each type of nested network and each translation.
    fn register(catalogue: &mut Catalogue<Self::Time>);
}

/// The names by which a file refers to types and functions. Each name is used once.
pub struct Catalogue<T: Time = f64> {
    types: Vec<Type>,
    functions: Vec<Function>,
    time: PhantomData<T>,
}

/// Adds a child with this name, and shared or not, to the root of a graph.
pub(super) type Add = Box<dyn FnOnce(&mut Graph, String, bool) -> Result<(), NetworkError>>;
type Read = fn(&mut dyn erased_serde::Deserializer<'_>) -> Result<Add, erased_serde::Error>;

pub(super) struct Type {
    pub(super) name: &'static str,
    id: TypeId,
    /// The message type of an input, or of an output, by its position.
    pub(super) message: fn(bool, usize) -> Option<Carried>,
    pub(super) occur: fn(&mut Graph, String) -> Result<(), NetworkError>,
    pub(super) form: Form,
}

pub(super) enum Form {
    Model {
        write: fn(&dyn Any) -> Option<&dyn erased_serde::Serialize>,
        read: Read,
        reload: Reload,
    },
    Network {
        empty: fn() -> Add,
        change: Carried,
    },
}

/// The type of a message, and its name.
#[derive(Clone, Copy)]
pub(super) struct Carried(pub(super) TypeId, pub(super) &'static str);

impl Carried {
    fn of<M: 'static>() -> Self {
        Self(TypeId::of::<M>(), type_name::<M>())
    }
}

pub(super) struct Function {
    pub(super) name: &'static str,
    pub(super) takes: Carried,
    pub(super) gives: Carried,
    pub(super) translation: Arc<Translation>,
}

fn message<S: Ports>(port: usize) -> Option<Carried> {
    struct Find(usize, Option<Carried>);
    impl Reader<'_> for Find {
        fn port<const ID: u64, P: Port>(&mut self, index: usize, _: &P) {
            if index == self.0 {
                self.1 = Some(Carried::of::<P::Message>());
            }
        }
    }
    let mut find = Find(port, None);
    S::default().__read(&mut find);
    find.1
}

fn adding<M: NetworkModel>(model: M) -> Add {
    Box::new(|graph, name, shared| graph.add(name, model, shared).map(drop))
}

impl Type {
    fn new<M: NetworkModel>(name: &'static str, form: Form) -> Self {
        Self {
            name,
            id: TypeId::of::<M>(),
            message: |input, port| {
                if input { message::<M::Input>(port) } else { message::<M::Output>(port) }
            },
            occur: |graph, name| graph.add_occurrence::<M>(name).map(drop),
            form,
        }
    }

    pub(super) fn network<P: Boundary>(name: &'static str) -> Self
    where
        Network<P>: NetworkModel,
    {
        let (empty, change) = (|| adding(Network::<P>::new()), Carried::of::<Change<P>>());
        Self::new::<Network<P>>(name, Form::Network { empty, change })
    }
}

impl<T: Time> Catalogue<T> {
    /// Names a type of model, other than a network.
    pub fn model<M>(&mut self, name: &'static str) -> &mut Self
    where
        M: NetworkModel<Time = T> + Serialize + DeserializeOwned,
    {
        let form = Form::Model {
            write: |model| model.downcast_ref::<M>().map(|model| model as _),
            reload: packed::reload::<M>,
            read: |state| match Graph::of(erased_serde::deserialize::<M>(state)?) {
                Err(model) => Ok(adding(model)),
                Ok(_) => Err(Error::custom("a network is registered with `Catalogue::network`")),
            },
        };
        self.types.push(Type::new::<M>(name, form));
        self
    }

    /// Names `Network<P>`, for use within another. What it holds is registered here too.
    pub fn network<P: Boundary<Time = T>>(&mut self, name: &'static str) -> &mut Self
    where
        Network<P>: NetworkModel<Time = T>,
    {
        self.types.push(Type::network::<P>(name));
        self
    }

    /// Names a function that is given to [`Network::couple_map`]. It is recognised by its type,
    /// so a function pointer or a closure that captures a value does not compile.
    pub fn map<A: Message, B: Message, F>(&mut self, name: &'static str, map: F) -> &mut Self
    where
        F: Fn(A) -> B + Send + Sync + 'static,
    {
        self.function::<A, B, F>(name, Translation::map(map))
    }

    /// As [`map`](Self::map), for [`Network::couple_filter_map`].
    pub fn filter_map<A: Message, B: Message, F>(&mut self, name: &'static str, map: F) -> &mut Self
    where
        F: Fn(A) -> Option<B> + Send + Sync + 'static,
    {
        self.function::<A, B, F>(name, Translation::filter_map(map))
    }

    fn function<A: Message, B: Message, F>(
        &mut self,
        name: &'static str,
        translation: Translation,
    ) -> &mut Self {
        const { assert!(size_of::<F>() == 0, "a saved translation is a function, named directly") };
        let (takes, gives) = (Carried::of::<A>(), Carried::of::<B>());
        self.functions.push(Function { name, takes, gives, translation: Arc::new(translation) });
        self
    }

    pub(super) fn of<P: Contents<Time = T>>() -> Self {
        let mut catalogue = Self { types: Vec::new(), functions: Vec::new(), time: PhantomData };
        P::register(&mut catalogue);
        catalogue
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        self.types.iter().map(|ty| ty.name).chain(self.functions.iter().map(|map| map.name))
    }

    /// Refuses what would make a file mean two things.
    pub(super) fn checked(self) -> Result<Self, String> {
        let mut names: Vec<_> = self.names().collect();
        names.sort_unstable();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(format!("the name `{}` is registered twice", pair[0]));
        }
        for (position, map) in self.functions.iter().enumerate() {
            let clashes = |other: &Function| {
                other.translation.id == map.translation.id && other.gives.0 != map.gives.0
            };
            if self.functions[..position].iter().any(clashes) {
                return Err(format!(
                    "`{}` is registered both as a `map` and as a `filter_map`",
                    map.name
                ));
            }
        }
        Ok(self)
    }

    pub(super) fn type_with(&self, id: TypeId) -> Option<&Type> {
        self.types.iter().find(|ty| ty.id == id)
    }

    pub(super) fn function_with(&self, id: TypeId) -> Option<&Function> {
        self.functions.iter().find(|map| map.translation.id == id)
    }

    pub(super) fn type_named(&self, name: &str) -> Result<&Type, String> {
        let unknown =
            || suggest::unknown("registered type", name, self.types.iter().map(|ty| ty.name));
        self.types.iter().find(|ty| ty.name == name).ok_or_else(unknown)
    }

    pub(super) fn function_named(&self, name: &str) -> Result<&Function, String> {
        let names = self.functions.iter().map(|map| map.name);
        let unknown = || suggest::unknown("registered translation", name, names);
        self.functions.iter().find(|map| map.name == name).ok_or_else(unknown)
    }
}

impl<T: Time> Debug for Catalogue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}
