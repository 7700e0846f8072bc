/* The C interface of FMI 3.0, which an importer must supply when it compiles an FMU's sources. Each FMU becomes a
   library of its own, so FMI3_FUNCTION_PREFIX is not applied. The names of types are the standard's. */
#ifndef fmi3Functions_h
#define fmi3Functions_h

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define fmi3Version "3.0"
#define fmi3FullName(name) name
#ifndef FMI3_Export
#ifdef _WIN32
#define FMI3_Export __declspec(dllexport)
#else
#define FMI3_Export __attribute__((visibility("default")))
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* An FMU may have brought its own copy of either part. */
#ifndef fmi3PlatformTypes_h
#define fmi3PlatformTypes_h
#define fmi3False false
#define fmi3True true
#define fmi3ClockInactive false
#define fmi3ClockActive true
typedef void *fmi3Instance, *fmi3InstanceEnvironment, *fmi3FMUState;
typedef float fmi3Float32;
typedef double fmi3Float64;
typedef int8_t fmi3Int8;
typedef uint8_t fmi3UInt8, fmi3Byte;
typedef int16_t fmi3Int16;
typedef uint16_t fmi3UInt16;
typedef int32_t fmi3Int32;
typedef uint32_t fmi3UInt32, fmi3ValueReference;
typedef int64_t fmi3Int64;
typedef uint64_t fmi3UInt64;
typedef bool fmi3Boolean, fmi3Clock;
typedef char fmi3Char;
typedef const char* fmi3String;
typedef const uint8_t* fmi3Binary;
#endif

#ifdef fmi3FunctionTypes_h
#define SIMGATE_DECLARE(result, name, parameters) FMI3_Export result fmi3##name parameters
#else
#define fmi3FunctionTypes_h
#define SIMGATE_DECLARE(result, name, parameters) \
  typedef result fmi3##name##TYPE parameters;     \
  FMI3_Export result fmi3##name parameters

typedef enum { fmi3OK, fmi3Warning, fmi3Discard, fmi3Error, fmi3Fatal } fmi3Status;
typedef enum { fmi3Independent, fmi3Constant, fmi3Fixed, fmi3Tunable, fmi3Discrete, fmi3Dependent } fmi3DependencyKind;
typedef enum { fmi3IntervalNotYetKnown, fmi3IntervalUnchanged, fmi3IntervalChanged } fmi3IntervalQualifier;

typedef void (*fmi3LogMessageCallback)(void*, fmi3Status, fmi3String, fmi3String);
typedef void (*fmi3IntermediateUpdateCallback)(void*, double, bool, bool, bool, bool, bool*, double*);
typedef void (*fmi3ClockUpdateCallback)(void*);
typedef void (*fmi3LockPreemptionCallback)(void);
typedef void (*fmi3UnlockPreemptionCallback)(void);
#endif

#define SIMGATE_METHOD(name, parameters) SIMGATE_DECLARE(fmi3Status, name, parameters)
#define SIMGATE_REFERENCES const fmi3ValueReference*, size_t
#define SIMGATE_IDENTITY fmi3String, fmi3String, fmi3String, bool, bool
#define SIMGATE_FOR_TYPE(type)                                                 \
  SIMGATE_METHOD(Get##type, (void*, SIMGATE_REFERENCES, fmi3##type*, size_t)); \
  SIMGATE_METHOD(Set##type, (void*, SIMGATE_REFERENCES, const fmi3##type*, size_t))

SIMGATE_DECLARE(const char*, GetVersion, (void));
SIMGATE_DECLARE(void*, InstantiateModelExchange, (SIMGATE_IDENTITY, void*, fmi3LogMessageCallback));
SIMGATE_DECLARE(void*, InstantiateCoSimulation,
                (SIMGATE_IDENTITY, bool, bool, SIMGATE_REFERENCES, void*, fmi3LogMessageCallback,
                 fmi3IntermediateUpdateCallback));
SIMGATE_DECLARE(void*, InstantiateScheduledExecution,
                (SIMGATE_IDENTITY, void*, fmi3LogMessageCallback, fmi3ClockUpdateCallback, fmi3LockPreemptionCallback,
                 fmi3UnlockPreemptionCallback));
SIMGATE_DECLARE(void, FreeInstance, (void*));
SIMGATE_METHOD(SetDebugLogging, (void*, bool, size_t, const fmi3String*));
SIMGATE_METHOD(EnterConfigurationMode, (void*));
SIMGATE_METHOD(ExitConfigurationMode, (void*));
SIMGATE_METHOD(EnterInitializationMode, (void*, bool, double, double, bool, double));
SIMGATE_METHOD(ExitInitializationMode, (void*));
SIMGATE_METHOD(Terminate, (void*));
SIMGATE_METHOD(Reset, (void*));

SIMGATE_FOR_TYPE(Float32);
SIMGATE_FOR_TYPE(Float64);
SIMGATE_FOR_TYPE(Int8);
SIMGATE_FOR_TYPE(UInt8);
SIMGATE_FOR_TYPE(Int16);
SIMGATE_FOR_TYPE(UInt16);
SIMGATE_FOR_TYPE(Int32);
SIMGATE_FOR_TYPE(UInt32);
SIMGATE_FOR_TYPE(Int64);
SIMGATE_FOR_TYPE(UInt64);
SIMGATE_FOR_TYPE(Boolean);
SIMGATE_FOR_TYPE(String);
SIMGATE_METHOD(GetBinary, (void*, SIMGATE_REFERENCES, size_t*, fmi3Binary*, size_t));
SIMGATE_METHOD(SetBinary, (void*, SIMGATE_REFERENCES, const size_t*, const fmi3Binary*, size_t));

SIMGATE_METHOD(GetClock, (void*, SIMGATE_REFERENCES, bool*));
SIMGATE_METHOD(SetClock, (void*, SIMGATE_REFERENCES, const bool*));
SIMGATE_METHOD(GetIntervalDecimal, (void*, SIMGATE_REFERENCES, double*, fmi3IntervalQualifier*));
SIMGATE_METHOD(SetIntervalDecimal, (void*, SIMGATE_REFERENCES, const double*));
SIMGATE_METHOD(GetIntervalFraction, (void*, SIMGATE_REFERENCES, uint64_t*, uint64_t*, fmi3IntervalQualifier*));
SIMGATE_METHOD(SetIntervalFraction, (void*, SIMGATE_REFERENCES, const uint64_t*, const uint64_t*));
SIMGATE_METHOD(GetShiftDecimal, (void*, SIMGATE_REFERENCES, double*));
SIMGATE_METHOD(SetShiftDecimal, (void*, SIMGATE_REFERENCES, const double*));
SIMGATE_METHOD(GetShiftFraction, (void*, SIMGATE_REFERENCES, uint64_t*, uint64_t*));
SIMGATE_METHOD(SetShiftFraction, (void*, SIMGATE_REFERENCES, const uint64_t*, const uint64_t*));

SIMGATE_METHOD(GetFMUState, (void*, fmi3FMUState*));
SIMGATE_METHOD(SetFMUState, (void*, fmi3FMUState));
SIMGATE_METHOD(FreeFMUState, (void*, fmi3FMUState*));
SIMGATE_METHOD(SerializedFMUStateSize, (void*, fmi3FMUState, size_t*));
SIMGATE_METHOD(SerializeFMUState, (void*, fmi3FMUState, fmi3Byte*, size_t));
SIMGATE_METHOD(DeserializeFMUState, (void*, const fmi3Byte*, size_t, fmi3FMUState*));

SIMGATE_METHOD(GetNumberOfVariableDependencies, (void*, fmi3ValueReference, size_t*));
SIMGATE_METHOD(GetVariableDependencies,
               (void*, fmi3ValueReference, size_t*, fmi3ValueReference*, size_t*, fmi3DependencyKind*, size_t));
SIMGATE_METHOD(GetDirectionalDerivative,
               (void*, SIMGATE_REFERENCES, SIMGATE_REFERENCES, const double*, size_t, double*, size_t));
SIMGATE_METHOD(GetAdjointDerivative,
               (void*, SIMGATE_REFERENCES, SIMGATE_REFERENCES, const double*, size_t, double*, size_t));

SIMGATE_METHOD(EnterEventMode, (void*));
SIMGATE_METHOD(EvaluateDiscreteStates, (void*));
SIMGATE_METHOD(UpdateDiscreteStates, (void*, bool*, bool*, bool*, bool*, bool*, double*));

SIMGATE_METHOD(EnterContinuousTimeMode, (void*));
SIMGATE_METHOD(CompletedIntegratorStep, (void*, bool, bool*, bool*));
SIMGATE_METHOD(SetTime, (void*, double));
SIMGATE_METHOD(GetNumberOfContinuousStates, (void*, size_t*));
SIMGATE_METHOD(SetContinuousStates, (void*, const double*, size_t));
SIMGATE_METHOD(GetContinuousStates, (void*, double*, size_t));
SIMGATE_METHOD(GetNominalsOfContinuousStates, (void*, double*, size_t));
SIMGATE_METHOD(GetContinuousStateDerivatives, (void*, double*, size_t));
SIMGATE_METHOD(GetNumberOfEventIndicators, (void*, size_t*));
SIMGATE_METHOD(GetEventIndicators, (void*, double*, size_t));

SIMGATE_METHOD(EnterStepMode, (void*));
SIMGATE_METHOD(GetOutputDerivatives, (void*, SIMGATE_REFERENCES, const int32_t*, double*, size_t));
SIMGATE_METHOD(DoStep, (void*, double, double, bool, bool*, bool*, bool*, double*));
SIMGATE_METHOD(ActivateModelPartition, (void*, fmi3ValueReference, double));

#undef SIMGATE_DECLARE
#undef SIMGATE_METHOD
#undef SIMGATE_REFERENCES
#undef SIMGATE_IDENTITY
#undef SIMGATE_FOR_TYPE

#ifdef __cplusplus
}
#endif
#endif
