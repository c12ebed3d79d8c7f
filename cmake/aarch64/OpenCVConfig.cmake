# For `scripts/test-build arm`: the two OpenCV libraries in XFILTER_SYSROOT. The distribution's own
# configuration would demand all fifty.

set(OpenCV_INCLUDE_DIRS "${XFILTER_SYSROOT}/usr/include/opencv4" "${XFILTER_SYSROOT}/usr/include/aarch64-linux-gnu/opencv4")
foreach(module core imgproc)
  add_library(opencv_${module} SHARED IMPORTED)
  set_target_properties(opencv_${module} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${OpenCV_INCLUDE_DIRS}"
    IMPORTED_LOCATION "${XFILTER_SYSROOT}/usr/lib/aarch64-linux-gnu/libopencv_${module}.so")
endforeach()
file(REAL_PATH "${XFILTER_SYSROOT}/usr/lib/aarch64-linux-gnu/libopencv_core.so" library)
string(REGEX MATCH "[0-9.]+$" OpenCV_VERSION "${library}")
string(REGEX REPLACE "^\\." "" OpenCV_VERSION "${OpenCV_VERSION}")
string(REGEX MATCH "^[0-9]+" OpenCV_VERSION_MAJOR "${OpenCV_VERSION}")
