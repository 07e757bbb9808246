# fockext export-c fockext-c
# cmake -S examples -B build/examples -DFOCKEXT_DIR=$PWD/fockext-c && cmake --build build/examples
cmake_minimum_required(VERSION 3.16)
project(fockext_examples LANGUAGES C Fortran)

set(FOCKEXT_DIR "" CACHE PATH "The folder that `fockext export-c` wrote")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
add_subdirectory(${FOCKEXT_DIR} fockext)

add_executable(vmc_c vmc.c)
target_link_libraries(vmc_c fockext::fockext)

add_executable(vmc_fortran vmc.f90)
target_link_libraries(vmc_fortran fockext::fortran)

add_executable(sample_state sample_state.c)
target_link_libraries(sample_state fockext::fockext)
