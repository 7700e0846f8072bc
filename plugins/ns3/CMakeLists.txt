# The bridge for a program that you build yourself. Use it with add_subdirectory, and link the program to simgate_ns3.
cmake_minimum_required(VERSION 3.16)
project(simgate_ns3 CXX)

# Links a target to ns-3's modules: those of the tree around it, of CMAKE_PREFIX_PATH or of the system.
function(simgate_link_ns3 target)
  if(NOT TARGET ns3::core AND NOT TARGET ns3::libcore)
    # Only Debian gives a library this name, and its CMake package names files that it lacks.
    find_library(SIMGATE_DEBIAN_NS3 ns3-core)
    if(CMAKE_PREFIX_PATH OR ns3_DIR OR NOT SIMGATE_DEBIAN_NS3)
      find_package(ns3 REQUIRED)
    endif()
  endif()
  foreach(module ${ARGN})
    if(TARGET ns3::${module})
      target_link_libraries(${target} PUBLIC ns3::${module})
    elseif(TARGET ns3::lib${module})
      target_link_libraries(${target} PUBLIC ns3::lib${module})
    else()
      target_link_libraries(${target} PUBLIC ns3-${module})
    endif()
  endforeach()
endfunction()

# A copy of the bridge has the kit within it.
set(kit "${CMAKE_CURRENT_SOURCE_DIR}/kit")
if(NOT EXISTS "${kit}")
  set(kit "${CMAKE_CURRENT_SOURCE_DIR}/../sdk/cpp")
endif()
add_subdirectory("${kit}" kit)

# As objects, so that a program that binds no port still has it.
file(GLOB sources src/*.cpp)
add_library(simgate_ns3 OBJECT ${sources})
set_target_properties(simgate_ns3 PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(simgate_ns3 PUBLIC include)
target_link_libraries(simgate_ns3 PUBLIC simgate::kit)
simgate_link_ns3(simgate_ns3 core network internet)

# ns-3's tree makes errors of warnings, also in the code that protoc writes.
target_compile_options(simgate_ns3 PRIVATE -w)
target_compile_options(simgate_kit PRIVATE -w)
