# An outside program, which scripts/test-package builds.
cmake_minimum_required(VERSION 3.16)
project(consumer CXX)
set(CMAKE_CXX_STANDARD 11)

if(XFILTER_URL)
  get_cmake_property(cached_before CACHE_VARIABLES)
  include(FetchContent)
  FetchContent_Declare(xfilter GIT_REPOSITORY "${XFILTER_URL}" GIT_TAG "${XFILTER_TAG}")
  FetchContent_MakeAvailable(xfilter)

  get_cmake_property(cached CACHE_VARIABLES)
  list(REMOVE_ITEM cached ${cached_before})
  list(FILTER cached INCLUDE REGEX "^(BUILD_|CMAKE_(INSTALL|BUILD|PROJECT|CXX)_)")
  if(cached)
    message(FATAL_ERROR "xfilter has set its parent's ${cached}")
  endif()
else()
  if(OTHER_OPENCV)
    find_package(OpenCV REQUIRED CONFIG PATHS "${OTHER_OPENCV}" NO_DEFAULT_PATH)
  endif()
  find_package(OpenCVXFilter 1.0 REQUIRED)
endif()

# Not .cpp: inside OpenCV, every such file under test/ becomes part of opencv_test_xfilter.
add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE opencv_xfilter)
