//! The binary of a unit, loaded, and the signatures of its functions.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use tempfile::TempDir;

use super::callbacks::{Callbacks2, Logger3};
use crate::import::description::{Description, Version};
use crate::import::error::{ImportError, Result, error};
use crate::import::values::Kind;

pub(super) type Pointer = *mut c_void;
type Text = *const c_char;
/// The getters and then the setters, by `Kind`.
type Table<F> = [[Option<F>; Kind::ALL.len()]; 2];

/// A function of an instance that returns a status.
macro_rules! method {
    ($($argument:ty),*) => { unsafe extern "C" fn(Pointer, $($argument),*) -> c_int };
}

pub(super) struct Functions2 {
    pub(super) instantiate:
        unsafe extern "C" fn(Text, c_int, Text, Text, *const Callbacks2, c_int, c_int) -> Pointer,
    pub(super) set_logging: Option<method!(c_int, usize, *const Text)>,
    pub(super) set_up: method!(c_int, f64, f64, c_int, f64),
    pub(super) enter_initialization: method!(),
    pub(super) do_step: method!(f64, f64, c_int),
    pub(super) boolean_status: Option<method!(c_int, *mut c_int)>,
    pub(super) real_status: Option<method!(c_int, *mut f64)>,
    pub(super) transfer: Table<method!(*const u32, usize, Pointer)>,
}

#[rustfmt::skip]
type Instantiate3 = unsafe extern "C" fn(
    Text, Text, Text, bool, bool, bool, bool, *const u32, usize, Pointer, Logger3, Pointer,
) -> Pointer;

pub(super) struct Functions3 {
    pub(super) instantiate: Instantiate3,
    pub(super) set_logging: Option<method!(bool, usize, *const Text)>,
    pub(super) enter_configuration: Option<method!()>,
    pub(super) exit_configuration: Option<method!()>,
    pub(super) enter_initialization: method!(bool, f64, f64, bool, f64),
    pub(super) do_step: method!(f64, f64, bool, *mut bool, *mut bool, *mut bool, *mut f64),
    /// Those of `Binary` have another signature.
    pub(super) transfer: Table<method!(*const u32, usize, Pointer, usize)>,
    pub(super) transfer_binary:
        [Option<method!(*const u32, usize, *mut usize, *mut *const u8, usize)>; 2],
}

pub(super) enum Functions {
    Two(Functions2),
    Three(Functions3),
}

/// The functions that have one signature in both versions.
pub(super) struct Common {
    pub(super) exit_initialization: method!(),
    pub(super) terminate: method!(),
    pub(super) free: unsafe extern "C" fn(Pointer),
    pub(super) get_state: Option<method!(*mut Pointer)>,
    pub(super) set_state: Option<method!(Pointer)>,
    pub(super) free_state: Option<method!(*mut Pointer)>,
    pub(super) state_size: Option<method!(Pointer, *mut usize)>,
    pub(super) serialize: Option<method!(Pointer, *mut u8, usize)>,
    pub(super) deserialize: Option<method!(*const u8, usize, *mut Pointer)>,
}

/// A unit that has been unpacked and loaded.
pub(in crate::import) struct Library {
    pub(in crate::import) description: Description,
    pub(super) functions: Functions,
    pub(super) common: Common,
    pub(super) token: CString,
    /// The folder `resources`, as this version of FMI spells it.
    pub(super) resources: CString,
    pub(super) is_corrupt: AtomicBool,
    // In this order: Windows does not remove a file that is loaded.
    _binary: libloading::Library,
    _folder: TempDir,
}

impl Library {
    /// `binary` is a path within `folder`.
    pub(in crate::import) fn load(
        description: Description,
        folder: TempDir,
        binary: &Path,
    ) -> Result<Self> {
        let root = std::path::absolute(folder.path()).map_err(ImportError::new)?;
        // SAFETY: loading runs the unit's initialisers, which are trusted.
        let loaded = unsafe { libloading::Library::new(root.join(binary)) }
            .map_err(|cause| error!("cannot load `{}`: {cause}", binary.display()))?;
        let symbols = Symbols(&loaded, description.version);
        Ok(Self {
            functions: match description.version {
                Version::Two => Functions::Two(symbols.version_2()?),
                Version::Three => Functions::Three(symbols.version_3()?),
            },
            common: symbols.common()?,
            token: c_string(&description.token)?,
            resources: c_string(&resources(&root, description.version))?,
            is_corrupt: AtomicBool::new(false),
            description,
            _binary: loaded,
            _folder: folder,
        })
    }
}

pub(super) fn c_string(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| error!("{text:?} has a zero byte, which FMI cannot pass"))
}

/// A URI in FMI 2, and a path that ends with a separator in FMI 3.
fn resources(root: &Path, version: Version) -> String {
    let path = root.join("resources").to_string_lossy().into_owned();
    if version == Version::Three {
        return path + std::path::MAIN_SEPARATOR_STR;
    }
    let escape = |byte: u8| match char::from(byte) {
        char if std::path::is_separator(char) => "/".into(),
        char if char.is_ascii_alphanumeric() || "-._~:".contains(char) => char.to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file:///{}", path.trim_start_matches('/').bytes().map(escape).collect::<String>())
}

/// The symbol of a function that is named as in FMI 3, without the prefix.
pub(super) fn full_name(version: Version, name: &str) -> String {
    match version {
        Version::Two => {
            format!("fmi2{name}").replace("FMUState", "FMUstate").replace("Deser", "DeSer")
        }
        Version::Three => format!("fmi3{name}"),
    }
}

struct Symbols<'a>(&'a libloading::Library, Version);

impl Symbols<'_> {
    /// `F` is inferred from the field that it is put in.
    fn find<F: Copy>(&self, name: &str) -> Option<F> {
        let name = full_name(self.1, name);
        // SAFETY: each field has the standard's signature for its name, and is kept in the
        // `Library` that keeps the binary loaded.
        unsafe { self.0.get::<F>(name.as_bytes()) }.ok().map(|symbol| *symbol)
    }

    fn require<F: Copy>(&self, name: &str) -> Result<F> {
        self.find(name)
            .ok_or_else(|| error!("the binary has no function `{}`", full_name(self.1, name)))
    }

    fn by_kind<F: Copy>(&self, name: fn(Kind) -> Option<&'static str>) -> Table<F> {
        ["Get", "Set"]
            .map(|verb| Kind::ALL.map(|kind| self.find(&format!("{verb}{}", name(kind)?))))
    }

    fn common(&self) -> Result<Common> {
        Ok(Common {
            exit_initialization: self.require("ExitInitializationMode")?,
            terminate: self.require("Terminate")?,
            free: self.require("FreeInstance")?,
            get_state: self.find("GetFMUState"),
            set_state: self.find("SetFMUState"),
            free_state: self.find("FreeFMUState"),
            state_size: self.find("SerializedFMUStateSize"),
            serialize: self.find("SerializeFMUState"),
            deserialize: self.find("DeserializeFMUState"),
        })
    }

    fn version_2(&self) -> Result<Functions2> {
        Ok(Functions2 {
            instantiate: self.require("Instantiate")?,
            set_logging: self.find("SetDebugLogging"),
            set_up: self.require("SetupExperiment")?,
            enter_initialization: self.require("EnterInitializationMode")?,
            do_step: self.require("DoStep")?,
            boolean_status: self.find("GetBooleanStatus"),
            real_status: self.find("GetRealStatus"),
            transfer: self.by_kind(name_in_version_2),
        })
    }

    fn version_3(&self) -> Result<Functions3> {
        Ok(Functions3 {
            instantiate: self.require("InstantiateCoSimulation")?,
            set_logging: self.find("SetDebugLogging"),
            enter_configuration: self.find("EnterConfigurationMode"),
            exit_configuration: self.find("ExitConfigurationMode"),
            enter_initialization: self.require("EnterInitializationMode")?,
            do_step: self.require("DoStep")?,
            transfer: self.by_kind(|kind| (kind != Kind::Binary).then(|| kind.name())),
            transfer_binary: ["GetBinary", "SetBinary"].map(|name| self.find(name)),
        })
    }
}

/// The type whose getter and setter serve a kind.
pub(super) fn name_in_version_2(kind: Kind) -> Option<&'static str> {
    match kind {
        Kind::Float64 => Some("Real"),
        Kind::Int32 | Kind::Int64 => Some("Integer"),
        Kind::Boolean | Kind::String => Some(kind.name()),
        _ => None,
    }
}
