/* The C interface of FMI 2.0, which an importer must supply when it compiles an FMU's sources. Each FMU becomes a
   library of its own, so FMI2_FUNCTION_PREFIX is not applied. The names of types and members are the standard's. */
#ifndef fmi2Functions_h
#define fmi2Functions_h

#include <stddef.h>
#include <stdlib.h>

#define fmi2Version "2.0"
#define fmi2FullName(name) name
#ifndef FMI2_Export
#ifdef _WIN32
#define FMI2_Export __declspec(dllexport)
#else
#ifdef _WIN32
#define FMI2_Export __declspec(dllexport)
#else
#define FMI2_Export __attribute__((visibility("default")))
#endif
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* An FMU may have brought its own copy of either part. */
#ifndef fmi2TypesPlatform_h
#define fmi2TypesPlatform_h
#define fmi2TypesPlatform "default"
#define fmi2False 0
#define fmi2True 1
typedef void *fmi2Component, *fmi2ComponentEnvironment, *fmi2FMUstate;
typedef unsigned fmi2ValueReference;
typedef double fmi2Real;
typedef int fmi2Integer, fmi2Boolean;
typedef char fmi2Char, fmi2Byte;
typedef const char* fmi2String;
#endif

#ifdef fmi2FunctionTypes_h
#define SIMGATE_DECLARE(result, name, parameters) FMI2_Export result fmi2##name parameters
#else
#define fmi2FunctionTypes_h
#define SIMGATE_DECLARE(result, name, parameters) \
  typedef result fmi2##name##TYPE parameters;     \
  FMI2_Export result fmi2##name parameters

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;

typedef void (*fmi2CallbackLogger)(void*, fmi2String, fmi2Status, fmi2String, fmi2String, ...);
typedef void* (*fmi2CallbackAllocateMemory)(size_t, size_t);
typedef void (*fmi2CallbackFreeMemory)(void*);
typedef void (*fmi2StepFinished)(void*, fmi2Status);

typedef struct {
  fmi2CallbackLogger logger;
  fmi2CallbackAllocateMemory allocateMemory;
  fmi2CallbackFreeMemory freeMemory;
  fmi2StepFinished stepFinished;
  void* componentEnvironment;
} fmi2CallbackFunctions;

typedef struct {
  int newDiscreteStatesNeeded, terminateSimulation;
  int nominalsOfContinuousStatesChanged, valuesOfContinuousStatesChanged, nextEventTimeDefined;
  double nextEventTime;
} fmi2EventInfo;
#endif

#define SIMGATE_METHOD(name, parameters) SIMGATE_DECLARE(fmi2Status, name, parameters)
#define SIMGATE_REFERENCES const fmi2ValueReference*, size_t
#define SIMGATE_FOR_TYPE(type)                                               \
  SIMGATE_METHOD(Get##type, (void*, SIMGATE_REFERENCES, fmi2##type*));       \
  SIMGATE_METHOD(Set##type, (void*, SIMGATE_REFERENCES, const fmi2##type*)); \
  SIMGATE_METHOD(Get##type##Status, (void*, fmi2StatusKind, fmi2##type*))

SIMGATE_DECLARE(const char*, GetTypesPlatform, (void));
SIMGATE_DECLARE(const char*, GetVersion, (void));
SIMGATE_DECLARE(void*, Instantiate,
                (fmi2String, fmi2Type, fmi2String, fmi2String, const fmi2CallbackFunctions*, int, int));
SIMGATE_DECLARE(void, FreeInstance, (void*));
SIMGATE_METHOD(SetDebugLogging, (void*, int, size_t, const fmi2String*));
SIMGATE_METHOD(SetupExperiment, (void*, int, double, double, int, double));
SIMGATE_METHOD(EnterInitializationMode, (void*));
SIMGATE_METHOD(ExitInitializationMode, (void*));
SIMGATE_METHOD(Terminate, (void*));
SIMGATE_METHOD(Reset, (void*));

SIMGATE_FOR_TYPE(Real);
SIMGATE_FOR_TYPE(Integer);
SIMGATE_FOR_TYPE(Boolean);
SIMGATE_FOR_TYPE(String);

SIMGATE_METHOD(GetFMUstate, (void*, fmi2FMUstate*));
SIMGATE_METHOD(SetFMUstate, (void*, fmi2FMUstate));
SIMGATE_METHOD(FreeFMUstate, (void*, fmi2FMUstate*));
SIMGATE_METHOD(SerializedFMUstateSize, (void*, fmi2FMUstate, size_t*));
SIMGATE_METHOD(SerializeFMUstate, (void*, fmi2FMUstate, fmi2Byte*, size_t));
SIMGATE_METHOD(DeSerializeFMUstate, (void*, const fmi2Byte*, size_t, fmi2FMUstate*));
SIMGATE_METHOD(GetDirectionalDerivative, (void*, SIMGATE_REFERENCES, SIMGATE_REFERENCES, const double*, double*));

SIMGATE_METHOD(EnterEventMode, (void*));
SIMGATE_METHOD(NewDiscreteStates, (void*, fmi2EventInfo*));
SIMGATE_METHOD(EnterContinuousTimeMode, (void*));
SIMGATE_METHOD(CompletedIntegratorStep, (void*, int, int*, int*));
SIMGATE_METHOD(SetTime, (void*, double));
SIMGATE_METHOD(SetContinuousStates, (void*, const double*, size_t));
SIMGATE_METHOD(GetContinuousStates, (void*, double*, size_t));
SIMGATE_METHOD(GetNominalsOfContinuousStates, (void*, double*, size_t));
SIMGATE_METHOD(GetDerivatives, (void*, double*, size_t));
SIMGATE_METHOD(GetEventIndicators, (void*, double*, size_t));

SIMGATE_METHOD(SetRealInputDerivatives, (void*, SIMGATE_REFERENCES, const int*, const double*));
SIMGATE_METHOD(GetRealOutputDerivatives, (void*, SIMGATE_REFERENCES, const int*, double*));
SIMGATE_METHOD(DoStep, (void*, double, double, int));
SIMGATE_METHOD(CancelStep, (void*));
SIMGATE_METHOD(GetStatus, (void*, fmi2StatusKind, fmi2Status*));

#undef SIMGATE_DECLARE
#undef SIMGATE_METHOD
#undef SIMGATE_REFERENCES
#undef SIMGATE_FOR_TYPE

#ifdef __cplusplus
}
#endif
#endif
