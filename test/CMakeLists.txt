# The standalone build's tests. Inside OpenCV the same sources become opencv_test_xfilter.

find_package(GTest)
if(NOT GTest_FOUND AND NOT GTEST_FOUND)
  message(STATUS "GoogleTest was not found, so the tests are left out")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(opencv_test_xfilter ${sources})
xfilter_dispatch_definitions(definitions)
target_compile_definitions(opencv_test_xfilter PRIVATE XFILTER_STANDALONE ${definitions})
target_include_directories(opencv_test_xfilter PRIVATE ../src)
target_link_libraries(opencv_test_xfilter PRIVATE opencv_xfilter GTest::GTest)
add_test(NAME accuracy COMMAND opencv_test_xfilter)
