# The development build of the addon, with AddressSanitizer and UndefinedBehaviorSanitizer:
#
#   npx cmake-js build --directory native --out build/sanitized --debug
#
# Node must then start with LD_PRELOAD=$(c++ -print-file-name=libasan.so) and SIMGATE_ADDON_FOLDER=build/sanitized/Debug.
# test/fmi/sanitizers.test.ts does both.
cmake_minimum_required(VERSION 3.16)
project(simgate LANGUAGES CXX)

set(SANITIZERS "address,undefined" CACHE STRING "The value of -fsanitize; empty for none")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/cvode[^/]*$")
add_library(simgate MODULE ${sources})
set_target_properties(simgate PROPERTIES PREFIX "" SUFFIX ".node" CXX_STANDARD 17 CXX_VISIBILITY_PRESET hidden)
target_include_directories(simgate SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(simgate PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_compile_options(simgate PRIVATE -Wall -Wextra -Werror)
target_link_libraries(simgate PRIVATE ${CMAKE_DL_LIBS})
target_link_options(simgate PRIVATE -Wl,-z,nodelete)

if(SANITIZERS)
  target_compile_options(simgate PRIVATE -fsanitize=${SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  target_link_options(simgate PRIVATE -fsanitize=${SANITIZERS})
endif()
