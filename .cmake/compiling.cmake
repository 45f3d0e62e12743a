set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

# Fused multiply-adds would change a chaotic trajectory. Only the tuned kernels turn them on.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno
                    $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
if(WINGBEAT_WERROR)
  add_compile_options(-Werror)
endif()
if(WINGBEAT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

# Compiles a target's files as one. Parsing and instantiating Armadillo is most of the build time.
function(wingbeat_unity target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# For a target that leaves the work to the libraries: it compiles in half the time.
function(wingbeat_optimise_lightly target)
  if(NOT WINGBEAT_SANITIZE)
    target_compile_options(${target} PRIVATE -O1)
  endif()
endfunction()

# Adds sources to a target once per instruction set. See src/wingbeat/support/pack.hpp.
function(wingbeat_add_kernels target)
  set(lane_counts 2)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND lane_counts 4 8)
  endif()
  if(NOT WINGBEAT_SANITIZE) # There, unrolling multiplies the checks, and takes minutes.
    set(level -O3)
  endif()
  set(flags_4 -mavx2 -mfma)
  set(flags_8 -mavx512f -mfma)
  foreach(lanes IN LISTS lane_counts)
    set(kernels ${target}_kernels_${lanes})
    add_library(${kernels} OBJECT ${ARGN})
    target_include_directories(${kernels} PRIVATE ${PROJECT_SOURCE_DIR}/src)
    target_compile_definitions(${kernels} PRIVATE WINGBEAT_LANES=${lanes})
    target_compile_options(${kernels} PRIVATE ${level} -ffp-contract=fast ${flags_${lanes}})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${kernels}>)
  endforeach()
endfunction()

# Sets `result` to the .cpp files in and below this folder, but for those that match EXCEPT.
# So a new method, model, format or test needs no line in the build.
function(wingbeat_sources result)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "EXCEPT")
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  foreach(pattern IN LISTS arg_EXCEPT)
    list(FILTER files EXCLUDE REGEX ${pattern})
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()
