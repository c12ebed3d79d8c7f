# The library's sources, for the module, the standalone build and the HAL alike.

include(CheckCXXCompilerFlag)
include(CheckCXXSourceCompiles)

# CMAKE_SYSTEM_PROCESSOR is the host's under Visual Studio's "-A ARM64" and Apple's "-arch", so the compiler is asked.
check_cxx_source_compiles("
  #if !(defined(__x86_64__) || defined(_M_X64)) || defined(_M_ARM64EC) || defined(__ILP32__)
  #error Another architecture
  #endif
  int main() { return 0; }" XFILTER_TARGET_IS_X86_64)

get_filename_component(XFILTER_ROOT "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)

# xfilter_engine_sources(<var>) lists everything below the public functions, and sets the files' flags.
# Each *.simd.hpp is compiled once for each instruction set.
function(xfilter_engine_sources result)
  # Callers first, so that a static library too yields all baseline code before any other (see below).
  # A unit is some folders, joined by "+". Each unit costs seconds, but several build at once.
  set(networks rank/network)
  set(ranks rank+rank/approximate+rank/histogram+rank/classic+rank/sorted)
  set(frames core+tile+tile/reduce+block+driver+extreme)
  set(averages mean+linear+linear/kernels)
  set(others bilateral+guided+morphology+statistics+threshold)
  set(all ${networks} ${ranks} ${averages} ${others} ${frames})
  string(REPLACE "+" ";" folders "${all}")
  list(TRANSFORM folders APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  xfilter_unit(sources common.cpp "" ${patterns})

  if(MSVC)
    set(avx2_options /arch:AVX2)
    set(avx512_options /arch:AVX512)
  else()
    set(avx2_options -mavx2 -mfma -mf16c -mpopcnt)
    set(avx512_options ${avx2_options} -mbmi -mbmi2 -mavx512f -mavx512bw -mavx512cd -mavx512dq -mavx512vl)
  endif()

  # In rising order: of an inline function that several files hold, the linker keeps the first copy.
  xfilter_instruction_sets(instruction_sets)
  foreach(isa IN LISTS instruction_sets)
    string(TOUPPER ${isa} macro)
    foreach(joined IN LISTS all)
      string(REPLACE "+" ";" patterns "${joined}")
      list(GET patterns 0 folder)
      list(TRANSFORM patterns APPEND "/*.simd.hpp")
      # Not "name.avx2.cpp": OpenCV takes such files for its own dispatch, and drops them.
      xfilter_unit(unit "${folder}_${isa}.cpp" "#define XFILTER_${macro}\n#include \"simd/target.hpp\"\n\n" ${patterns})
      set_property(SOURCE "${unit}" APPEND PROPERTY COMPILE_OPTIONS ${${isa}_options})
      list(APPEND sources "${unit}")
    endforeach()
  endforeach()
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# xfilter_library_sources(<var>) adds the public functions.
function(xfilter_library_sources result)
  xfilter_unit(api api.cpp "" "api/*.cpp")
  if(NOT TARGET xfilter_hal) # otherwise the engines come from there
    xfilter_engine_sources(engines)
  endif()
  set(${result} ${api} ${engines} PARENT_SCOPE)
endfunction()

# xfilter_unit(<var> <name> <preamble> <pattern>...) writes a file that includes the matching sources.
# Compiling them one by one would spend most of the build on OpenCV's headers.
function(xfilter_unit result name content)
  list(TRANSFORM ARGN PREPEND "${XFILTER_ROOT}/src/" OUTPUT_VARIABLE patterns)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE "${XFILTER_ROOT}/src" ${patterns})
  foreach(file IN LISTS files)
    string(APPEND content "#include \"${file}\" // NOLINT(bugprone-suspicious-include)\n")
  endforeach()
  set(unit "${CMAKE_CURRENT_BINARY_DIR}/units/${name}")
  configure_file("${XFILTER_ROOT}/cmake/content.in" "${unit}" @ONLY)
  xfilter_set_flags("${unit}")
  set(${result} "${unit}" PARENT_SCOPE)
endfunction()

# xfilter_instruction_sets(<var>) lists the sets to compile, in rising order.
function(xfilter_instruction_sets result)
  set(sets baseline)
  if(XFILTER_ONLY_ISA)
    set(sets ${XFILTER_ONLY_ISA})
  elseif(XFILTER_TARGET_IS_X86_64 AND NOT CV_DISABLE_OPTIMIZATION)
    if(NOT DEFINED CPU_BASELINE_FINAL) # outside OpenCV's build
      set(CPU_DISPATCH_FINAL AVX2 AVX512_SKX)
    endif()
    set(names avx2 avx512)
    foreach(feature AVX2 AVX512_SKX)
      list(POP_FRONT names isa)
      if(feature IN_LIST CPU_BASELINE_FINAL) # no CPU could run the sets below
        set(sets ${isa})
      elseif(feature IN_LIST CPU_DISPATCH_FINAL)
        list(APPEND sets ${isa})
      endif()
    endforeach()
  endif()
  set(${result} ${sets} PARENT_SCOPE)
endfunction()

# xfilter_dispatch_definitions(<var>) names those sets for src/simd/dispatch.hpp.
function(xfilter_dispatch_definitions result)
  xfilter_instruction_sets(sets)
  list(POP_FRONT sets lowest)
  set(definitions -DXFILTER_ISA_ON_ANY=${lowest})
  foreach(isa IN LISTS sets)
    string(TOUPPER ${isa} macro)
    list(APPEND definitions -DXFILTER_ISA_ON_${macro}=${isa})
  endforeach()
  set(${result} ${definitions} PARENT_SCOPE)
endfunction()

# Flags go on the files, not on a target: opencv_world compiles them among other modules' files.
function(xfilter_set_flags)
  set(options ${CMAKE_CXX17_STANDARD_COMPILE_OPTION})
  if(MSVC)
    # The networks are long constant expressions, in large units.
    list(APPEND options /fp:precise /permissive- /Zc:__cplusplus /bigobj /constexpr:steps100000000)
  else()
    # These come after a parent project's flags, and undo its -ffast-math or any part of it (see src/ieee.hpp).
    list(APPEND options -fno-fast-math)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # which keeps the parts that were named one by one
      list(APPEND options -fno-unsafe-math-optimizations -fno-finite-math-only -fno-associative-math
                          -fno-reciprocal-math -fsigned-zeros)
    endif()
    # SciPy's bits, and the same bits in a loop's body and in its tail, need each product rounded as it is written.
    list(APPEND options -ffp-contract=off)
    # No result changes, but loops that compare floats can be vectorised.
    list(APPEND options -fno-trapping-math -fno-math-errno)
    # Otherwise a short loop's speed swings by a third with where the linker happens to put it.
    list(APPEND options -falign-loops=32)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND XFILTER_TARGET_IS_X86_64)
    # Skylake and its heirs do not cache a loop whose jump crosses such a boundary. Needs binutils 2.34.
    check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries XFILTER_CAN_ALIGN_JUMPS)
    if(XFILTER_CAN_ALIGN_JUMPS)
      list(APPEND options -Wa,-mbranches-within-32B-boundaries)
    endif()
  endif()
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    # GCC spills vectors with aligned moves to a stack that it does not align (its bug 54412). Needs binutils 2.38.
    list(APPEND options -Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang" AND NOT MSVC)
    # A sorting network is one fold expression.
    list(APPEND options -fbracket-depth=2048)
  endif()
  if(XFILTER_WARNINGS_AS_ERRORS AND NOT MSVC)
    list(APPEND options -Werror)
  endif()
  xfilter_dispatch_definitions(definitions)
  list(APPEND options ${definitions})
  set_source_files_properties(${ARGN} PROPERTIES
    COMPILE_OPTIONS "${options}" INCLUDE_DIRECTORIES "${XFILTER_ROOT}/src" SKIP_PRECOMPILE_HEADERS ON)
endfunction()
