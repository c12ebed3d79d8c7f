// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#ifndef OPENCV_XFILTER_APPS_SYSTEM_SYSTEM_HPP
#define OPENCV_XFILTER_APPS_SYSTEM_SYSTEM_HPP

// What differs between POSIX and Windows. Paths are UTF-8 on Windows too, since the program's manifest says so.

#include <filesystem>
#include <string>

namespace xfilter_app {

//! MinGW's own conversion takes each byte for a character, whatever the manifest says. The way back is u8string().
inline std::filesystem::path pathOf(const std::string& name) { return std::filesystem::u8path(name); }

//! From here on, a signal to stop removes the temporary file and says so in one line.
void handleInterrupts();

//! In bytes: the machine's, or the process's limit.
double availableMemory();

bool errorsGoToTerminal();

//! The path itself; or for a pipe, that of a nameless copy, since the readers seek and open a file more than once.
std::string seekable(const std::string& path);

} // namespace xfilter_app

#endif
