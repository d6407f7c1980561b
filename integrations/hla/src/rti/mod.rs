//! The services and callbacks of an RTI that a federate uses, under the standard's names.

// Without an RTI, nothing reads a call or makes a callback.
#![cfg_attr(not(any(rti, clippy)), allow(dead_code))]

#[cfg(any(rti, clippy))]
#[allow(unsafe_code)]
mod native;

use std::collections::VecDeque;

use crate::HlaError;

/// Stands for one of the RTI's handles. Each kind of handle is numbered from 0.
pub(crate) type Handle = u32;

pub(crate) trait Rti {
    /// Makes a call, and adds any callbacks that it evokes to `heard`. Gives its handle, if it has one.
    fn call(&mut self, call: &Call<'_>, heard: &mut VecDeque<Callback>)
    -> Result<Handle, HlaError>;
}

/// The RTI that the crate was built with, for the logical time with this name.
pub(crate) fn native(time: &str) -> Result<Box<dyn Rti>, HlaError> {
    #[cfg(any(rti, clippy))]
    return Ok(Box::new(native::Native::new(time == "HLAinteger64Time")));
    #[cfg(not(any(rti, clippy)))]
    {
        let _ = time;
        Err(HlaError::NoRti)
    }
}

/// In the order of `Service` in the shim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Service {
    Connect,
    Disconnect,
    /// Its names are those of the federation, the logical time and the modules.
    CreateFederationExecution,
    DestroyFederationExecution,
    /// Its names are those of the federation, the federate and the modules.
    JoinFederationExecution,
    ResignFederationExecution,
    ListFederationExecutions,
    /// It is answered at once with [`Kind::Names`].
    GetNames,
    /// It gives 1 for a valid handle.
    GetFederateHandle,
    GetInteractionClassHandle,
    GetParameterHandle,
    GetObjectClassHandle,
    GetAttributeHandle,
    PublishInteractionClass,
    SubscribeInteractionClass,
    PublishObjectClassAttributes,
    SubscribeObjectClassAttributes,
    ReserveObjectInstanceName,
    RegisterObjectInstance,
    DeleteObjectInstance,
    RequestAttributeValueUpdate,
    RegisterFederationSynchronizationPoint,
    SynchronizationPointAchieved,
    EnableTimeRegulation,
    EnableTimeConstrained,
    EnableAsynchronousDelivery,
    NextMessageRequest,
    SendInteraction,
    UpdateAttributeValues,
    /// Its time is an `f64`, in seconds of the wall clock.
    EvokeCallback,
}

/// A service with its arguments. Each service reads those that it has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Call<'a> {
    pub(crate) service: Service,
    /// The class or object.
    pub(crate) handle: Handle,
    pub(crate) names: &'a [&'a str],
    /// Parameters or attributes. In a set of attributes, they have no bytes.
    pub(crate) values: &'a [(Handle, &'a [u8])],
    pub(crate) tag: &'a [u8],
    /// The bits of a time or a lookahead.
    pub(crate) time: Option<u64>,
}

impl Service {
    pub(crate) fn plain(self) -> Call<'static> {
        Call { service: self, handle: 0, names: &[], values: &[], tag: &[], time: None }
    }

    pub(crate) fn on(self, handle: Handle) -> Call<'static> {
        Call { handle, ..self.plain() }
    }

    pub(crate) fn at(self, time: u64) -> Call<'static> {
        Call { time: Some(time), ..self.plain() }
    }

    pub(crate) fn named<'a>(self, names: &'a [&'a str]) -> Call<'a> {
        Call { names, ..self.plain() }
    }
}

/// In the order of `Kind` in the shim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[allow(dead_code, reason = "the shim makes them")]
pub(crate) enum Kind {
    /// Its names are the C++ type and the text. The caller gets it as an error.
    Exception,
    /// Those of the federation's logical time and of the RTI.
    Names,
    ReportFederationExecutions,
    ConnectionLost,
    AnnounceSynchronizationPoint,
    FederationSynchronized,
    NameReserved,
    NameRefused,
    DiscoverObjectInstance,
    ProvideAttributeValueUpdate,
    ReceiveInteraction,
    ReflectAttributeValues,
    TimeRegulationEnabled,
    TimeConstrainedEnabled,
    TimeAdvanceGrant,
}

/// A callback, whose fields are as those of a [`Call`].
#[derive(Clone, Debug)]
pub(crate) struct Callback {
    pub(crate) kind: Kind,
    pub(crate) handle: Handle,
    /// The class of an object that is discovered.
    pub(crate) object_class: Handle,
    pub(crate) names: Vec<String>,
    pub(crate) values: Vec<(Handle, Vec<u8>)>,
    pub(crate) tag: Vec<u8>,
    pub(crate) time: Option<u64>,
}

impl Callback {
    pub(crate) fn name(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }
}

impl Call<'_> {
    /// The error for an exception, whose type has a name such as `N8rti1516e12NotConnectedE` or
    /// `class rti1516e::NotConnected`.
    pub(crate) fn refused(&self, type_name: &str, message: &str) -> HlaError {
        let exception = type_name.split_once("rti1516e").map_or(type_name, |(_, name)| {
            name.trim_start_matches(|c: char| !c.is_alphabetic()).trim_end_matches('E')
        });
        if exception == "NotConnected" {
            return HlaError::ConnectionLost(message.into());
        }
        let name = self.names.first().map(|name| format!(" for {name:?}"));
        let call = format!("{:?}{}", self.service, name.unwrap_or_default());
        HlaError::Refused { call, exception: exception.into(), message: message.into() }
    }
}
