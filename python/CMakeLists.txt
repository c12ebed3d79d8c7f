# The Python package's extension module. pip runs this, through pyproject.toml in the folder above.
cmake_minimum_required(VERSION 3.18...3.30)
project(xfilter_python LANGUAGES CXX)

option(XFILTER_USE_INSTALLED "Link an installed xfilter, and do not compile the library again" OFF)
set(XFILTER_BUNDLED_LICENCES "" CACHE PATH "A folder with the licences of what is linked statically")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

find_package(OpenCV QUIET COMPONENTS core)
if(NOT OpenCV_FOUND OR OpenCV_VERSION VERSION_LESS 4.5)
  message(FATAL_ERROR "Building xfilter needs the development files of OpenCV 4.5 or later. Install them with one of\n"
    "  sudo apt install libopencv-dev\n  sudo dnf install opencv-devel\n  brew install opencv\n"
    "  conda install -c conda-forge libopencv\n"
    "or set OpenCV_DIR to the folder that holds OpenCVConfig.cmake. The opencv-python wheels do not have them.")
endif()
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)

if(XFILTER_USE_INSTALLED)
  find_package(OpenCVXFilter REQUIRED)
else()
  include(../cmake/Sources.cmake)
  xfilter_library_sources(sources)
  add_library(opencv_xfilter STATIC ${sources})
  target_include_directories(opencv_xfilter PUBLIC ../include)
  target_link_libraries(opencv_xfilter PUBLIC opencv_core)
endif()

include(../cmake/Version.cmake)
nanobind_add_module(_native STABLE_ABI NB_DOMAIN xfilter NB_SUPPRESS_WARNINGS native.cpp cv.cpp)
target_compile_definitions(_native PRIVATE "XFILTER_VERSION=\"${XFILTER_VERSION}\"")
target_link_libraries(_native PRIVATE opencv_xfilter)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # Another OpenCV in the process, such as cv2's, must neither see our symbols nor replace them.
  file(WRITE "${PROJECT_BINARY_DIR}/exports.map" "{ global: PyInit__native; local: *; };\n")
  target_link_options(_native PRIVATE "LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map" LINKER:--as-needed)
endif()
install(TARGETS _native LIBRARY DESTINATION xfilter)

# nanobind and the robin_map inside it are linked into every build. The first's licence is in its wheel's metadata, or
# at the top of its sources, and the second's at the top of its header.
set(licences "${SKBUILD_METADATA_DIR}/licenses")
file(GLOB candidates "${nanobind_DIR}/../LICENSE" "${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE"
  "${nanobind_DIR}/../../nanobind-*.dist-info/LICENSE")
list(POP_FRONT candidates nanobind_licence)
file(READ "${nanobind_DIR}/../ext/robin_map/include/tsl/robin_map.h" header LIMIT 4000)
string(REGEX MATCH "MIT License.*SOFTWARE\\." robin_map_licence "${header}")
if(NOT nanobind_licence OR NOT robin_map_licence)
  message(FATAL_ERROR "The licences of nanobind and robin_map were not found near ${nanobind_DIR}")
endif()
string(REGEX REPLACE "\n \\* ?" "\n" robin_map_licence "${robin_map_licence}\n")
file(WRITE "${PROJECT_BINARY_DIR}/robin_map" "${robin_map_licence}")
install(FILES "${nanobind_licence}" DESTINATION "${licences}" RENAME nanobind)
install(FILES "${PROJECT_BINARY_DIR}/robin_map" DESTINATION "${licences}")
if(XFILTER_BUNDLED_LICENCES)
  install(DIRECTORY "${XFILTER_BUNDLED_LICENCES}/" DESTINATION "${licences}")
endif()
