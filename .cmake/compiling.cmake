set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

# Fused multiply-adds would change a chaotic trajectory. Only the tuned kernels turn them on.
# -fPIC is for the Python module, and some MPIs bring -pthread. Every target gets both, so that all
# can share one precompiled header.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno -fPIC
                    -pthread $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees impossible copies inside std::string, depending on what else is in the unit.
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
if(WINGBEAT_WERROR)
  add_compile_options(-Werror)
endif()
if(WINGBEAT_SANITIZE)
  # UBSan's messages would double the code. With handle_sigill=1, ASan names the line of a trap.
  add_compile_options(-fsanitize=address,undefined -fsanitize-undefined-trap-on-error -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

find_program(WINGBEAT_CCACHE ccache)
if(WINGBEAT_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_DEPEND=1
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_ctime,include_file_mtime)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-fpch-preprocess)
    # Otherwise ccache reads the 200 MB of the precompiled header again for each unit.
    list(APPEND CMAKE_CXX_COMPILER_LAUNCHER CCACHE_PCH_EXTSUM=1)
    set(place ${PROJECT_BINARY_DIR}/src/wingbeat/CMakeFiles/wingbeat_headers.dir)
    add_custom_command(OUTPUT ${place}/cmake_pch.hxx.gch.sum WORKING_DIRECTORY ${place}
                       COMMAND ${CMAKE_COMMAND} -E md5sum cmake_pch.hxx.gch >cmake_pch.hxx.gch.sum
                       DEPENDS wingbeat_headers ${place}/cmake_pch.hxx.gch)
    add_custom_target(wingbeat_headers_checksum DEPENDS ${place}/cmake_pch.hxx.gch.sum)
  endif()
  list(APPEND CMAKE_CXX_COMPILER_LAUNCHER ${WINGBEAT_CCACHE})
endif()

# Parsing Armadillo takes longer than compiling most of our files, so it is done once.
function(wingbeat_precompile target)
  target_precompile_headers(${target} REUSE_FROM wingbeat_headers)
  if(TARGET wingbeat_headers_checksum)
    add_dependencies(${target} wingbeat_headers_checksum)
  endif()
endfunction()

# Compiles a target's files in a few large units, so that they share Armadillo's instantiations.
# BY_FOLDER makes small ones, which take longer in all but shorten the wait after an edit. CMake's
# own unity files hold absolute paths, so ccache could not share them between checkouts.
function(wingbeat_unity target)
  cmake_language(EVAL CODE "cmake_language(DEFER CALL wingbeat_write_units ${target} ${ARGN})")
endfunction()

function(wingbeat_write_units target)
  set(most_bytes 120000)
  if(WINGBEAT_SANITIZE) # That build is seldom repeated, and one unit is the least work in all.
    set(most_bytes 1000000000)
  elseif(ARGN STREQUAL BY_FOLDER)
    set(most_bytes 40000)
    set(by_folder ON)
  endif()
  get_target_property(sources ${target} SOURCES)
  set(place ${CMAKE_CURRENT_BINARY_DIR}/units/${target})
  set(units "")
  set(group all)
  foreach(source IN LISTS sources)
    get_source_file_property(alone ${source} SKIP_UNITY_BUILD_INCLUSION)
    if(alone OR NOT source MATCHES "\\.cpp$")
      list(APPEND units ${source})
      continue()
    endif()
    cmake_path(ABSOLUTE_PATH source)
    file(SIZE ${source} bytes)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    if(by_folder)
      cmake_path(GET source PARENT_PATH folder)
      string(MAKE_C_IDENTIFIER ${folder} group)
    endif()
    math(EXPR part "(0${before_${group}} + ${bytes} / 2) / ${most_bytes}")
    math(EXPR before_${group} "0${before_${group}} + ${bytes}")
    string(APPEND text_${group}_${part} "#include \"${source}\"\n")
    list(APPEND names ${group}_${part})
  endforeach()
  list(REMOVE_DUPLICATES names)
  foreach(name IN LISTS names)
    file(CONFIGURE OUTPUT ${place}/${name}.cpp CONTENT "${text_${name}}")
    list(APPEND units ${place}/${name}.cpp)
  endforeach()
  set_property(TARGET ${target} PROPERTY SOURCES ${units})
  target_compile_options(${target} PRIVATE -iquote${PROJECT_SOURCE_DIR})
  wingbeat_precompile(${target})
endfunction()

# For a target that leaves the work to the libraries: it compiles in half the time.
function(wingbeat_optimise_lightly target)
  if(NOT WINGBEAT_SANITIZE)
    target_compile_options(${target} PRIVATE -O1)
    # -O2 implies these two, and the precompiled header is valid only with them.
    if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13
       AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
      target_compile_options(${target} PRIVATE -mvzeroupper -munroll-only-small-loops)
    endif()
  elseif(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    target_compile_options(${target} PRIVATE --param=asan-instrumentation-with-call-threshold=0)
  endif()
endfunction()

# Adds each *_kernels.cpp in and below this folder to a target, once per instruction set. See
# src/wingbeat/support/pack.hpp.
function(wingbeat_add_kernels target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_kernels.cpp)
  set(lane_counts 2)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND lane_counts 4 8)
  endif()
  set(level -O3)
  if(WINGBEAT_SANITIZE) # There, unrolling multiplies the checks, and takes minutes.
    set(level -O1)
  endif()
  set(flags_4 -mavx2 -mfma)
  set(flags_8 -mavx512f -mfma)
  foreach(lanes IN LISTS lane_counts)
    set(kernels ${target}_kernels_${lanes})
    add_library(${kernels} OBJECT ${sources})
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
