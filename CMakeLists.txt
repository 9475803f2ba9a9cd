cmake_minimum_required(VERSION 3.26)
project(seqdiv LANGUAGES CXX)

option(SEQDIV_WERROR "Treat warnings as errors" OFF)
option(SEQDIV_SANITIZE "Check addresses, undefined behaviour and container bounds" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS engine/*.cpp)
nanobind_add_module(_engine STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_engine PRIVATE engine)

# Only these two files may use wider instructions. loops.cpp picks one when the module loads.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$" AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
    target_compile_definitions(_engine PRIVATE SEQDIV_X86)
    if(MSVC)
        set(avx2 /arch:AVX2)
        set(avx512 /arch:AVX512)
    else()
        set(avx2 -mavx2 -mfma -mpopcnt)
        set(avx512 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
    endif()
    set_source_files_properties(engine/loops/avx2.cpp PROPERTIES COMPILE_OPTIONS "${avx2}")
    set_source_files_properties(engine/loops/avx512.cpp PROPERTIES COMPILE_OPTIONS "${avx512}")
endif()

if(NOT MSVC)
    # Neither option changes a result. The first keeps sums alike on every processor.
    target_compile_options(_engine PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow
        -Wno-missing-field-initializers)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    # It blames us for a deprecated call inside libstdc++ 12's stable_sort. GCC still warns of our own.
    target_compile_options(_engine PRIVATE -Wno-deprecated-declarations)
endif()
if(SEQDIV_WERROR)
    set_target_properties(_engine PROPERTIES COMPILE_WARNING_AS_ERROR ON)
endif()
if(SEQDIV_SANITIZE)
    target_compile_definitions(_engine PRIVATE _GLIBCXX_ASSERTIONS)
    target_compile_options(_engine PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -O1 -g1)
    target_link_options(_engine PRIVATE -fsanitize=address,undefined)
endif()

install(TARGETS _engine LIBRARY DESTINATION seqdiv)
