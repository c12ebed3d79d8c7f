# The HAL: the engines and the hooks, as a static library that OpenCV links into its modules.

cmake_policy(VERSION 3.16)
include(../cmake/Sources.cmake)
xfilter_engine_sources(sources)
xfilter_set_flags(xfilter_hal.cpp)
add_library(xfilter_hal STATIC xfilter_hal.cpp ${sources})
set_target_properties(xfilter_hal PROPERTIES
  POSITION_INDEPENDENT_CODE ON ARCHIVE_OUTPUT_DIRECTORY "${3P_LIBRARY_OUTPUT_PATH}")
target_include_directories(xfilter_hal PRIVATE "${OPENCV_CONFIG_FILE_INCLUDE_DIR}"
  "${OpenCV_SOURCE_DIR}/modules/core/include" "${OpenCV_SOURCE_DIR}/modules/imgproc/include")

# A copy, so that moving the checkout does not rebuild all of OpenCV.
configure_file(xfilter_hal.hpp include/xfilter_hal.hpp COPYONLY)

if(NOT BUILD_SHARED_LIBS)
  ocv_install_target(xfilter_hal EXPORT OpenCVModules ARCHIVE DESTINATION "${OPENCV_3P_LIB_INSTALL_PATH}" COMPONENT dev)
endif()
