# Inside an OpenCV build this is a module, reached through modules/xfilter. Otherwise it is a project of its own.
if(COMMAND ocv_add_module AND (OPENCV_INITIAL_PASS OR OPENCV_MODULE_opencv_xfilter_LOCATION))
  cmake_policy(VERSION 3.16)
  set(the_description "Exact and fast median, rank, mean, Gaussian and bilateral filters")
  ocv_add_module(xfilter opencv_core opencv_imgproc WRAP python java)

  include("${CMAKE_CURRENT_LIST_DIR}/cmake/Sources.cmake")
  xfilter_library_sources(xfilter_sources)
  file(GLOB_RECURSE xfilter_headers "${XFILTER_ROOT}/include/*.hpp")
  ocv_set_module_sources(HEADERS ${xfilter_headers} SOURCES ${xfilter_sources})
  ocv_module_include_directories()
  ocv_create_module()

  file(GLOB xfilter_programs "${XFILTER_ROOT}/test/*.cpp" "${XFILTER_ROOT}/perf/*.cpp")
  xfilter_set_flags(${xfilter_programs})
  # OpenCV's precompiled headers are C++11, and it withholds them only from files with this property.
  set_property(SOURCE ${xfilter_programs} PROPERTY COMPILE_FLAGS "${CMAKE_CXX17_STANDARD_COMPILE_OPTION}")
  if(TARGET xfilter_hal)
    set_property(SOURCE "${XFILTER_ROOT}/test/test_hal.cpp" "${XFILTER_ROOT}/perf/perf_main.cpp"
      APPEND PROPERTY COMPILE_DEFINITIONS XFILTER_WITH_HAL)
  endif()
  ocv_add_accuracy_tests()
  ocv_add_perf_tests()
  ocv_add_samples()
  return()
endif()

cmake_minimum_required(VERSION 3.16)
include(cmake/Version.cmake)
project(OpenCVXFilter LANGUAGES CXX
  DESCRIPTION "Exact and fast median, rank, mean, Gaussian and bilateral filters for OpenCV")
include(cmake/Standalone.cmake)
