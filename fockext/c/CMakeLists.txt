# The fockext C library. Use add_subdirectory(), or install it and use find_package(fockext) or pkg-config.
# Then link to fockext::fockext or fockext::fortran.
cmake_minimum_required(VERSION 3.16)
file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/VERSION version)
project(fockext VERSION ${version} LANGUAGES C)

include(CheckLanguage)
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The folder's own name must not be read as a pattern.
string(REGEX REPLACE "([][*?])" "[\\1]" folder "${PROJECT_SOURCE_DIR}")
file(GLOB sources RELATIVE "${PROJECT_SOURCE_DIR}" "${folder}/fockext_*.c")
# The size of fockext_wave may change with each minor release, so the soname has both numbers.
set(versions VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
add_library(fockext ${sources})
add_library(fockext::fockext ALIAS fockext)
set_target_properties(fockext PROPERTIES C_STANDARD 99 POSITION_INDEPENDENT_CODE ON PUBLIC_HEADER fockext.h
                      UNITY_BUILD OFF ${versions})
target_include_directories(fockext PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
if(NOT WIN32)
  target_link_libraries(fockext PUBLIC m)
endif()
# These come after the host's flags, and apply to this library alone.
target_compile_options(fockext PRIVATE -fno-fast-math -fno-math-errno)
if(CMAKE_C_COMPILER_ID MATCHES "Clang")
  # It would pair a division with another operation, and the unused half could raise a floating-point exception.
  target_compile_options(fockext PRIVATE -fno-slp-vectorize)
endif()
if(NOT CMAKE_C_FLAGS MATCHES "(^| )-O")
  target_compile_options(fockext PRIVATE $<$<OR:$<CONFIG:>,$<CONFIG:None>>:-O2>)
endif()
install(TARGETS fockext EXPORT fockext)

option(FOCKEXT_FORTRAN "Build the Fortran module if there is a compiler" ON)
if(FOCKEXT_FORTRAN)
  check_language(Fortran)
endif()
if(FOCKEXT_FORTRAN AND CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  # pkg-config drops -I/usr/include, where a Fortran compiler does not look by itself, so the module has its own folder.
  set(modules ${CMAKE_INSTALL_INCLUDEDIR}/fockext)
  add_library(fockext_fortran fockext.f90)
  add_library(fockext::fortran ALIAS fockext_fortran)
  set_target_properties(fockext_fortran PROPERTIES Fortran_MODULE_DIRECTORY ${PROJECT_BINARY_DIR}/modules
                        EXPORT_NAME fortran POSITION_INDEPENDENT_CODE ON ${versions})
  target_include_directories(fockext_fortran PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/modules>
                             $<INSTALL_INTERFACE:${modules}>)
  target_link_libraries(fockext_fortran PUBLIC fockext)
  install(TARGETS fockext_fortran EXPORT fockext)
  install(FILES ${PROJECT_BINARY_DIR}/modules/fockext.mod DESTINATION ${modules})
  install(FILES ${PROJECT_BINARY_DIR}/modules/fockext.mod DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  set(fortran_cflags "-I\${includedir}/fockext")
  set(fortran_libs -lfockext_fortran)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fockext)
install(EXPORT fockext NAMESPACE fockext:: FILE fockextConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(fockextConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fockextConfigVersion.cmake DESTINATION ${package_folder})

# Relative to the file itself, so that `cmake --install --prefix` and a moved folder work.
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(fockext.pc.in fockext.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/fockext.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
