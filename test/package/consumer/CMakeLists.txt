# An outside program, which scripts/test-package builds.
cmake_minimum_required(VERSION 3.16)
project(consumer CXX)
set(CMAKE_CXX_STANDARD 11)

if(XFILTER_URL)
  include(FetchContent)
  FetchContent_Declare(xfilter GIT_REPOSITORY "${XFILTER_URL}" GIT_TAG "${XFILTER_TAG}")
  FetchContent_MakeAvailable(xfilter)
else()
  find_package(OpenCVXFilter 1.0 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE opencv_xfilter)
