cmake_minimum_required(VERSION 3.16)
project(plugin CXX)

add_subdirectory(simgate)
add_executable(plugin plugin.cpp)
target_link_libraries(plugin PRIVATE simgate::kit)
