# The C++ kit. Use it with add_subdirectory, and link to simgate::kit.
cmake_minimum_required(VERSION 3.16)
project(simgate_kit CXX)

find_package(Threads REQUIRED)
find_package(Protobuf 3.15)
if(NOT Protobuf_FOUND OR NOT Protobuf_PROTOC_EXECUTABLE)
  message(FATAL_ERROR "simgate's C++ kit needs protobuf 3.15 or later: apt install protobuf-compiler libprotobuf-dev")
endif()

# A copy of the kit has devs.proto beside this file.
set(proto_folder "${CMAKE_CURRENT_SOURCE_DIR}")
if(NOT EXISTS "${proto_folder}/devs.proto")
  get_filename_component(proto_folder "${proto_folder}/../../../src/protocol" ABSOLUTE)
endif()
add_custom_command(
  OUTPUT devs.pb.cc devs.pb.h
  COMMAND protobuf::protoc --cpp_out=lite:. "--proto_path=${proto_folder}" devs.proto
  DEPENDS "${proto_folder}/devs.proto"
  VERBATIM)

add_library(simgate_kit STATIC
  src/channel.cpp src/flow_statistics.cpp src/messages.cpp src/model.cpp src/network_simulator.cpp src/payload.cpp
  src/reads.cpp src/session.cpp src/value.cpp src/wire.cpp "${CMAKE_CURRENT_BINARY_DIR}/devs.pb.cc")
add_library(simgate::kit ALIAS simgate_kit)
# As one unit, protobuf's headers are read once.
set_target_properties(simgate_kit PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_features(simgate_kit PUBLIC cxx_std_17)
target_include_directories(simgate_kit PUBLIC include PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(simgate_kit PRIVATE protobuf::libprotobuf-lite Threads::Threads)
