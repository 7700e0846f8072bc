// The addon for what Windows has in place of process groups. See src/platform/process-tree.ts.
#include <node_api.h>
#include <windows.h>

#include <cstdint>

namespace {

uint32_t argumentOf(napi_env env, napi_callback_info info) {
  size_t count = 1;
  napi_value argument;
  uint32_t number = 0;
  napi_get_cb_info(env, info, &count, &argument, nullptr, nullptr);
  napi_get_value_uint32(env, argument, &number);
  return number;
}

napi_value openJob(napi_env env, napi_callback_info info) {
  const HANDLE process = OpenProcess(PROCESS_SET_QUOTA | PROCESS_TERMINATE, FALSE, argumentOf(env, info));
  HANDLE job = process ? CreateJobObjectW(nullptr, nullptr) : nullptr;
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  // A crash must end the process, not wait for a click on a dialog.
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
  if (job && !(SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits) &&
               AssignProcessToJobObject(job, process))) {
    CloseHandle(job);
    job = nullptr;
  }
  if (process) CloseHandle(process);
  napi_value result;
  napi_create_uint32(env, HandleToULong(job), &result);
  return result;
}

napi_value closeJob(napi_env env, napi_callback_info info) {
  CloseHandle(ULongToHandle(argumentOf(env, info)));
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {"openJob", nullptr, openJob, nullptr, nullptr, nullptr, napi_default, nullptr},
      {"closeJob", nullptr, closeJob, nullptr, nullptr, nullptr, napi_default, nullptr}};
  napi_define_properties(env, exports, 2, functions);
  return exports;
}
