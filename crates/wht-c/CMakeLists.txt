# For FetchContent and add_subdirectory: builds the library with Cargo, in the build folder.

cmake_minimum_required(VERSION 3.18)
project(wht LANGUAGES NONE)

set(_wht_advice "docs/c.md says how to build the library for other systems.")
if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux" OR CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "CMake builds wht only on Linux, for that machine. ${_wht_advice}")
endif()

find_program(WHT_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
execute_process(COMMAND "${WHT_CARGO}" -vV OUTPUT_VARIABLE _wht_cargo_version)
if(_wht_cargo_version MATCHES "host: [^\n]*musl")
  message(FATAL_ERROR "CMake builds wht only with glibc, and not with musl. ${_wht_advice}")
endif()

set(_wht_prefix "${CMAKE_CURRENT_BINARY_DIR}/prefix")
set(_wht_lib "${_wht_prefix}/lib")
set(_wht_include "${CMAKE_CURRENT_SOURCE_DIR}/include")
set(_wht_scope GLOBAL)

file(GLOB_RECURSE _wht_sources "../*.rs" "../*.toml")
add_custom_command(
  OUTPUT "${_wht_lib}/libwht.a" "${_wht_lib}/libwht.so.0"
  COMMAND
    "${CMAKE_COMMAND}" -E env --unset=DESTDIR
    "CARGO_TARGET_DIR=${CMAKE_CURRENT_BINARY_DIR}/target" "${WHT_CARGO}" xtask
    install-c --prefix "${_wht_prefix}"
  DEPENDS ${_wht_sources} ../../Cargo.lock
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  COMMENT "Building wht with Cargo"
  USES_TERMINAL VERBATIM)
add_custom_target(
  wht_cargo
  DEPENDS "${_wht_lib}/libwht.a"
  COMMENT "Built wht")

include(cmake/wht-targets.cmake)
add_dependencies(wht::wht wht_cargo)
add_dependencies(wht::static wht_cargo)

# A program that links wht::wht needs it once it is installed, as it needs any shared library.
include(GNUInstallDirs)
install(
  DIRECTORY "${_wht_lib}/"
  DESTINATION "${CMAKE_INSTALL_LIBDIR}"
  USE_SOURCE_PERMISSIONS FILES_MATCHING
  PATTERN "libwht.so.*"
  PATTERN cmake EXCLUDE
  PATTERN pkgconfig EXCLUDE)
