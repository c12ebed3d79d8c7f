# The only place for the version: CMake, pkg-config, the command and the Python package take it from here.
# It is not project()'s VERSION, which a parent without one would inherit.
set(XFILTER_VERSION 1.3.0)
