# xfilter as a project of its own, against an installed OpenCV.

include(CMakePackageConfigHelpers)
include("${CMAKE_CURRENT_LIST_DIR}/Sources.cmake")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)

# As part of another project, xfilter caches no name but its own: the parent may set the others later.
get_cmake_property(cached_before CACHE_VARIABLES)
include(GNUInstallDirs)
get_cmake_property(cached CACHE_VARIABLES)
list(REMOVE_ITEM cached ${cached_before})
foreach(name IN LISTS cached)
  if(NOT is_top_level)
    set(${name} "${${name}}")
    unset(${name} CACHE)
  endif()
endforeach()

option(XFILTER_BUILD_COMMAND "Build the xfilter command, which needs CLI11, libtiff, libpng and libjpeg" ${is_top_level})
option(XFILTER_BUILD_SAMPLES "Build the samples" ${is_top_level})
option(XFILTER_WARNINGS_AS_ERRORS "Stop at compiler warnings" OFF)
set(XFILTER_ONLY_ISA "" CACHE STRING "Build for this instruction set alone: baseline, avx2 or avx512")
if(is_top_level)
  option(BUILD_SHARED_LIBS "Build a shared library" ON)
  option(BUILD_TESTING "Build the tests, if GoogleTest is found" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT MSVC)
  # A parent project without a build type would get filters that are a hundred times slower.
  add_compile_options(-O3)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT MSVC)
  add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${XFILTER_WARNINGS_AS_ERRORS}>:-Werror>)
endif()

find_package(OpenCV REQUIRED COMPONENTS core imgproc OPTIONAL_COMPONENTS imgcodecs)
if(OpenCV_VERSION VERSION_LESS 4.5)
  message(FATAL_ERROR "xfilter needs OpenCV 4.5 or later, and found ${OpenCV_VERSION}")
endif()

xfilter_library_sources(sources)
add_library(opencv_xfilter ${sources})
target_include_directories(opencv_xfilter PUBLIC
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(opencv_xfilter PUBLIC opencv_core opencv_imgproc)
target_compile_features(opencv_xfilter INTERFACE cxx_std_11)
target_compile_definitions(opencv_xfilter INTERFACE XFILTER_OPENCV_MAJOR=${OpenCV_VERSION_MAJOR})
string(REGEX MATCH "^[0-9]+" major_version ${XFILTER_VERSION})
set_target_properties(opencv_xfilter PROPERTIES
  VERSION ${XFILTER_VERSION} SOVERSION ${major_version} DEFINE_SYMBOL CVAPI_EXPORTS
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON POSITION_INDEPENDENT_CODE ON INSTALL_RPATH_USE_LINK_PATH ON)
if(NOT is_top_level)
  # Imported targets are local to a folder, and the parent's programs must find these too.
  foreach(module opencv_core opencv_imgproc)
    get_target_property(folder ${module} SOURCE_DIR)
    if(folder STREQUAL CMAKE_CURRENT_SOURCE_DIR)
      set_target_properties(${module} PROPERTIES IMPORTED_GLOBAL ON)
    endif()
  endforeach()
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/OpenCVXFilter")
install(TARGETS opencv_xfilter EXPORT OpenCVXFilterTargets)
install(DIRECTORY include/ DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT OpenCVXFilterTargets DESTINATION "${package_dir}")
configure_file(cmake/OpenCVXFilterConfig.cmake.in OpenCVXFilterConfig.cmake @ONLY)
write_basic_package_version_file(OpenCVXFilterConfigVersion.cmake VERSION ${XFILTER_VERSION} COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/OpenCVXFilterConfig.cmake" "${PROJECT_BINARY_DIR}/OpenCVXFilterConfigVersion.cmake"
  DESTINATION "${package_dir}")

# Paths are relative to the .pc file, so that `cmake --install --prefix` and moving the tree both work.
# OpenCV's own .pc file is optional, so its paths are spelled out.
file(RELATIVE_PATH pc_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH prefix_to_lib "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH prefix_to_include "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
string(REGEX REPLACE "/$" "" pc_to_prefix "${pc_to_prefix}")
list(JOIN OpenCV_INCLUDE_DIRS " -I" opencv_includes)
get_target_property(opencv_libdir opencv_core LOCATION)
get_filename_component(opencv_libdir "${opencv_libdir}" DIRECTORY)
configure_file(cmake/opencv_xfilter.pc.in opencv_xfilter.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/opencv_xfilter.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

if(is_top_level AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(test)
endif()
if(XFILTER_BUILD_COMMAND)
  add_subdirectory(apps)
endif()
if(XFILTER_BUILD_SAMPLES AND TARGET opencv_imgcodecs)
  file(GLOB samples CONFIGURE_DEPENDS samples/*.cpp)
  foreach(sample IN LISTS samples)
    get_filename_component(name "${sample}" NAME_WE)
    add_executable(example_xfilter_${name} "${sample}")
    target_link_libraries(example_xfilter_${name} PRIVATE opencv_xfilter opencv_imgcodecs)
  endforeach()
endif()
