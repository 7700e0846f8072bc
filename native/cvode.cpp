// SUNDIALS CVODE, one step at a time. src/solvers/cvode.ts describes the calls.
#include <cvode/cvode.h>
#include <napi.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <cmath>
#include <exception>

namespace {

constexpr int kTerms = 6;
// Larger systems use a Krylov solver, which needs no matrix.
constexpr size_t kMostStatesForDenseMatrix = 1000;
constexpr int kKrylovDimension = 30;
// Each failure shortens the step. These let it shrink to nothing before CVODE gives up.
constexpr int kMostFailuresInAStep = 50;

class Cvode : public Napi::ObjectWrap<Cvode> {
 public:
  explicit Cvode(const Napi::CallbackInfo& info) : ObjectWrap(info), size_(info[0].As<Napi::Number>().Uint32Value()) {
    if (!parts_.Create(size_, this)) throw Napi::Error::New(info.Env(), "CVODE could not be set up");
  }

  void Start(const Napi::CallbackInfo& info) {
    void* memory = parts_.memory;
    std::copy_n(Doubles(info[0], size_), size_, N_VGetArrayPointer(parts_.vector));
    bool ok = CVodeReInit(memory, 0, parts_.vector) == CV_SUCCESS;
    std::copy_n(Doubles(info[2], size_), size_, N_VGetArrayPointer(parts_.vector));
    ok = ok && CVodeSVtolerances(memory, info[1].As<Napi::Number>(), parts_.vector) == CV_SUCCESS;
    ok = ok && CVodeSetMaxStep(memory, info[3].As<Napi::Number>()) == CV_SUCCESS;
    if (!ok) throw Napi::Error::New(info.Env(), "CVODE refused its settings");
    time_ = 0;
  }

  Napi::Value Step(const Napi::CallbackInfo& info) {
    const double barrier = info[0].As<Napi::Number>();
    double* coefficients = Doubles(info[4], size_ * kTerms);
    call_ = {info[1].As<Napi::Function>(), Doubles(info[2], size_), Doubles(info[3], size_), nullptr};
    const double start = time_;
    const bool ok = CVodeSetStopTime(parts_.memory, barrier) == CV_SUCCESS &&
                    CVode(parts_.memory, barrier, parts_.vector, &time_, CV_ONE_STEP) >= 0;
    if (call_.thrown) std::rethrow_exception(call_.thrown);
    return Napi::Number::New(info.Env(), ok && Interpolate(start, coefficients) ? time_ : NAN);
  }

 private:
  // A member with its own destructor, so that a failed set-up frees what it had made.
  struct Parts {
    SUNContext context = nullptr;
    N_Vector vector = nullptr;
    SUNMatrix matrix = nullptr;
    SUNLinearSolver solver = nullptr;
    void* memory = nullptr;

    bool Create(size_t size, Cvode* owner) {
      // No communicator: a null pointer in SUNDIALS 6, an integer from 7 on.
      if (SUNContext_Create({}, &context) != 0) return false;
      const auto length = static_cast<sunindextype>(size);
      vector = N_VNew_Serial(length, context);
      memory = CVodeCreate(CV_BDF, context);
      if (!vector || !memory) return false;
      N_VConst(0, vector);
      if (size > kMostStatesForDenseMatrix) {
        solver = SUNLinSol_SPGMR(vector, SUN_PREC_NONE, kKrylovDimension, context);
      } else {
        matrix = SUNDenseMatrix(length, length, context);
        if (matrix) solver = SUNLinSol_Dense(vector, matrix, context);
      }
      // The caller explains failures, so CVODE need not print its own account.
#if SUNDIALS_VERSION_MAJOR >= 7
      SUNContext_ClearErrHandlers(context);
#else
      CVodeSetErrFile(memory, nullptr);
#endif
      return solver && CVodeInit(memory, Derivatives, 0, vector) == CV_SUCCESS &&
             CVodeSetLinearSolver(memory, solver, matrix) == CV_SUCCESS &&
             CVodeSetUserData(memory, owner) == CV_SUCCESS && CVodeSetMaxHnilWarns(memory, -1) == CV_SUCCESS &&
             CVodeSetMaxConvFails(memory, kMostFailuresInAStep) == CV_SUCCESS &&
             CVodeSetMaxErrTestFails(memory, kMostFailuresInAStep) == CV_SUCCESS;
    }

    ~Parts() {
      if (memory) CVodeFree(&memory);
      if (solver) SUNLinSolFree(solver);
      if (matrix) SUNMatDestroy(matrix);
      if (vector) N_VDestroy(vector);
      if (context) SUNContext_Free(&context);
    }
  };

  // Valid during one Step.
  struct Call {
    Napi::Function evaluate;
    double* state = nullptr;
    const double* derivatives = nullptr;
    std::exception_ptr thrown;
  };

  static double* Doubles(const Napi::Value& value, size_t length) {
    if (value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == napi_float64_array) {
      auto array = value.As<Napi::Float64Array>();
      if (array.ElementLength() == length) return array.Data();
    }
    throw Napi::TypeError::New(value.Env(), "expected a Float64Array of another length");
  }

  // 0 is success, 1 asks for a shorter step, and -1 gives up.
  static int Derivatives(double time, N_Vector state, N_Vector derivatives, void* owner) {
    auto& self = *static_cast<Cvode*>(owner);
    Call& call = self.call_;
    try {
      const Napi::Env env = call.evaluate.Env();
      const Napi::HandleScope scope(env);
      std::copy_n(N_VGetArrayPointer(state), self.size_, call.state);
      if (!call.evaluate.Call({Napi::Number::New(env, time)}).ToBoolean()) return 1;
      std::copy_n(call.derivatives, self.size_, N_VGetArrayPointer(derivatives));
      return 0;
    } catch (...) {
      // An exception must not unwind through CVODE's C frames.
      call.thrown = std::current_exception();
      return -1;
    }
  }

  // The last step's polynomial, as a Taylor series from its start in shares of its length.
  bool Interpolate(double start, double* coefficients) {
    int order = 0;
    CVodeGetLastOrder(parts_.memory, &order);
    const double* derivative = N_VGetArrayPointer(parts_.vector);
    double scale = 1;
    for (int k = 0; k <= order; k++) {
      if (CVodeGetDky(parts_.memory, start, k, parts_.vector) != CV_SUCCESS) return false;
      for (size_t i = 0; i < size_; i++) coefficients[i * kTerms + k] = derivative[i] * scale;
      scale *= (time_ - start) / (k + 1);
    }
    return true;
  }

  const size_t size_;
  Parts parts_;
  Call call_;
  double time_ = 0;
};

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports["Cvode"] = Cvode::DefineClass(
      env, "Cvode", {Cvode::InstanceMethod<&Cvode::Start>("start"), Cvode::InstanceMethod<&Cvode::Step>("step")});
  return exports;
}

}  // namespace

NODE_API_MODULE(cvode, Init)
