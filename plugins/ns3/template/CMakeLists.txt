# Builds on its own against an installed ns-3, or as a folder in the scratch/ of ns-3's tree.
cmake_minimum_required(VERSION 3.16)
project(simgate_network C CXX)

add_subdirectory(simgate)

add_executable(simgate-network network.cc)
set_target_properties(simgate-network PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/build")
target_link_libraries(simgate-network PRIVATE simgate_ns3)
simgate_link_ns3(simgate-network core network internet point-to-point)
