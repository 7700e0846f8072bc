# Builds the bridge library, or with SOURCES a model's library. build.ts sets the variables in capitals.
add_library(omnetpp INTERFACE)
target_include_directories(omnetpp SYSTEM INTERFACE "${OMNETPP}/include")
target_compile_definitions(omnetpp INTERFACE NDEBUG)
target_compile_features(omnetpp INTERFACE cxx_std_17)
# As opp_makemake's builds have it, so that results agree with theirs.
target_compile_options(omnetpp INTERFACE -ffp-contract=off)

if(SOURCES)
  add_library(model SHARED ${SOURCES})
  target_include_directories(model PRIVATE ${INCLUDES})
  target_link_libraries(model PRIVATE omnetpp ${LIBRARIES})

  # The message compiler writes beside its input, so it gets copies, under the same paths in a mirror.
  set(mirror "${CMAKE_BINARY_DIR}/mirror")
  list(TRANSFORM INCLUDES PREPEND "${mirror}" OUTPUT_VARIABLE mirrored_includes)
  list(TRANSFORM INCLUDES PREPEND -I OUTPUT_VARIABLE import_flags)
  target_include_directories(model PRIVATE ${mirrored_includes})
  foreach(message IN LISTS MESSAGES)
    configure_file("${message}" "${mirror}${message}" COPYONLY)
    string(REGEX REPLACE "\\.msg$" "_m.cc" generated "${mirror}${message}")
    add_custom_command(OUTPUT "${generated}" COMMAND "${OMNETPP}/bin/opp_msgtool" ${import_flags} "${mirror}${message}"
                       VERBATIM)
    target_sources(model PRIVATE "${generated}")
  endforeach()
else()
  add_subdirectory("${KIT}" kit)
  file(READ "${CMAKE_CURRENT_LIST_DIR}/Gateway.ned" gateway_ned)
  configure_file("${CMAKE_CURRENT_LIST_DIR}/src/ned.cpp.in" ned.cpp @ONLY)
  file(GLOB sources "${CMAKE_CURRENT_LIST_DIR}/src/*.cpp")
  add_library(simgate_omnetpp SHARED ${sources} "${CMAKE_BINARY_DIR}/ned.cpp")
  set_target_properties(simgate_omnetpp PROPERTIES UNITY_BUILD ON)
  target_link_libraries(simgate_omnetpp PRIVATE omnetpp simgate::kit)
endif()
