//! The 75 functions of FMI 3, which a macro defines in the modeller's crate. Each only passes its
//! arguments on. See the invariants of the parent module.

/// Makes this crate an FMI 3 co-simulation unit, given a function that returns an
/// [`Export`](crate::export::Export). A crate can have one.
///
/// It defines the C functions of the standard. The [module](crate::export) has an example.
#[macro_export]
macro_rules! export_fmu {
    ($define:expr $(,)?) => {
        #[cfg(panic = "abort")]
        ::core::compile_error!(
            "a unit reports a panic as an error, so it needs `panic = \"unwind\"`"
        );

        const _: () = {
            #[unsafe(no_mangle)]
            unsafe extern "C" fn devsFmiDescribe(
                environment: *mut ::core::ffi::c_void,
                log: $crate::export::__private::Log,
            ) {
                let (define, to) =
                    ($define, $crate::export::__private::Logger { environment, log });
                unsafe { $crate::export::__private::describe(define, to) }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn fmi3InstantiateCoSimulation(
                _name: *const ::core::ffi::c_char,
                token: *const ::core::ffi::c_char,
                _resources: *const ::core::ffi::c_char,
                _is_visible: bool,
                _logs: bool,
                uses_event_mode: bool,
                _may_return_early: bool,
                _intermediates: *const u32,
                _intermediate_count: usize,
                environment: *mut ::core::ffi::c_void,
                log: $crate::export::__private::Log,
                _update: *const ::core::ffi::c_void,
            ) -> *mut $crate::export::__private::Handle {
                let define = $define;
                {
                    use $crate::export::__private::*;
                    let (is_send, logger) =
                        ((&Probe::of(define)).is_send(), Logger { environment, log });
                    unsafe { instantiate(define, is_send, token, uses_event_mode, logger) }
                }
            }
        };

        $crate::__fmi3_functions!();
    };
}

/// The functions that do not depend on the model.
#[doc(hidden)]
#[macro_export]
macro_rules! __fmi3_functions {
    () => {
        const _: () = {
            use ::core::ffi::{c_char, c_void};
            use $crate::export::__private::*;
            /// A pointer that is not used.
            type P = *const c_void;

            #[unsafe(no_mangle)]
            extern "C" fn fmi3GetVersion() -> *const c_char {
                c"3.0".as_ptr()
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn fmi3FreeInstance(handle: *mut Handle) {
                unsafe { free(handle, "fmi3FreeInstance") }
            }

            $crate::__fmi3_functions! { @other
                fmi3InstantiateModelExchange()
                fmi3InstantiateScheduledExecution(P, P, P)
            }

            $crate::__fmi3_functions! { @forward
                fmi3SetDebugLogging => set_debug_logging(on: bool, n: usize, names: *const *const c_char)
                fmi3EnterInitializationMode => enter_initialization(a: bool, b: f64, c: f64, d: bool, e: f64)
                fmi3ExitInitializationMode => exit_initialization()
                fmi3DoStep => step(t: f64, h: f64, a: bool, b: *mut bool, c: *mut bool, d: *mut bool, e: *mut f64)
                fmi3Terminate => terminate()
                fmi3Reset => reset()
                fmi3GetString => get_string(r: *const u32, n: usize, v: *mut *const c_char, m: usize)
                fmi3SetString => set_string(r: *const u32, n: usize, v: *const *const c_char, m: usize)
                fmi3GetBinary => get_binary(r: *const u32, n: usize, s: *mut usize, v: *mut *const u8, m: usize)
                fmi3SetBinary => set_binary(r: *const u32, n: usize, s: *const usize, v: *const *const u8, m: usize)
                fmi3GetFMUState => get_state(key: *mut Key)
                fmi3SetFMUState => set_state(key: Key)
                fmi3FreeFMUState => free_state(key: *mut Key)
                fmi3SerializedFMUStateSize => state_size(key: Key, size: *mut usize)
                fmi3SerializeFMUState => serialize_state(key: Key, room: *mut u8, size: usize)
                fmi3DeserializeFMUState => deserialize_state(bytes: *const u8, size: usize, key: *mut Key)
            }

            $crate::__fmi3_functions! { @values
                fmi3GetFloat32 fmi3SetFloat32 f32, fmi3GetFloat64 fmi3SetFloat64 f64,
                fmi3GetInt8 fmi3SetInt8 i8, fmi3GetUInt8 fmi3SetUInt8 u8,
                fmi3GetInt16 fmi3SetInt16 i16, fmi3GetUInt16 fmi3SetUInt16 u16,
                fmi3GetInt32 fmi3SetInt32 i32, fmi3GetUInt32 fmi3SetUInt32 u32,
                fmi3GetInt64 fmi3SetInt64 i64, fmi3GetUInt64 fmi3SetUInt64 u64,
                fmi3GetBoolean fmi3SetBoolean bool
            }

            $crate::__fmi3_functions! { @unsupported
                "event mode" {
                    fmi3EnterEventMode() fmi3EnterStepMode() fmi3EvaluateDiscreteStates()
                    fmi3UpdateDiscreteStates(P, P, P, P, P, P)
                }
                "structural parameters" { fmi3EnterConfigurationMode() fmi3ExitConfigurationMode() }
                "clocks" {
                    fmi3GetClock(P, usize, P) fmi3SetClock(P, usize, P)
                    fmi3GetIntervalDecimal(P, usize, P, P) fmi3GetIntervalFraction(P, usize, P, P, P)
                    fmi3SetIntervalDecimal(P, usize, P) fmi3SetIntervalFraction(P, usize, P, P)
                    fmi3GetShiftDecimal(P, usize, P) fmi3GetShiftFraction(P, usize, P, P)
                    fmi3SetShiftDecimal(P, usize, P) fmi3SetShiftFraction(P, usize, P, P)
                }
                "dependencies by element" {
                    fmi3GetNumberOfVariableDependencies(u32, P)
                    fmi3GetVariableDependencies(u32, P, P, P, P, usize)
                }
                "derivatives" {
                    fmi3GetDirectionalDerivative(P, usize, P, usize, P, usize, P, usize)
                    fmi3GetAdjointDerivative(P, usize, P, usize, P, usize, P, usize)
                    fmi3GetOutputDerivatives(P, usize, P, P, usize)
                }
                "model exchange" {
                    fmi3EnterContinuousTimeMode() fmi3CompletedIntegratorStep(bool, P, P) fmi3SetTime(f64)
                    fmi3SetContinuousStates(P, usize) fmi3GetContinuousStates(P, usize)
                    fmi3GetContinuousStateDerivatives(P, usize) fmi3GetEventIndicators(P, usize)
                    fmi3GetNominalsOfContinuousStates(P, usize)
                    fmi3GetNumberOfEventIndicators(P) fmi3GetNumberOfContinuousStates(P)
                }
                "scheduled execution" { fmi3ActivateModelPartition(u32, f64) }
            }
        };
    };
    (@other $($name:ident($($ty:ty),*))*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            _: P, _: P, _: P, _: bool, _: bool, environment: *mut c_void, log: Log, $(_: $ty),*
        ) -> *mut Handle {
            unsafe { instantiate_other(stringify!($name), Logger { environment, log }) }
        }
    )*};
    (@forward $($name:ident => $target:ident($($argument:ident: $ty:ty),*))*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(handle: *mut Handle, $($argument: $ty),*) -> Status {
            unsafe { $target(handle, stringify!($name), $($argument),*) }
        }
    )*};
    (@values $($get:ident $set:ident $ty:ty),*) => {
        $crate::__fmi3_functions! { @forward $(
            $get => get(r: *const u32, n: usize, v: *mut $ty, m: usize)
            $set => set(r: *const u32, n: usize, v: *const $ty, m: usize)
        )* }
    };
    (@unsupported $($feature:literal { $($name:ident($($ty:ty),*))* })*) => {$($(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(handle: *mut Handle, $(_: $ty),*) -> Status {
            unsafe { unsupported(handle, stringify!($name), $feature) }
        }
    )*)*};
}
