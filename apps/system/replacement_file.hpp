// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_SYSTEM_REPLACEMENT_FILE_HPP
#define OPENCV_XFILTER_APPS_SYSTEM_REPLACEMENT_FILE_HPP

#include <filesystem>
#include <string>
#include <string_view>

namespace xfilter_app {

//! A file that is written beside its target, and takes its place only when it is whole. One may exist at a time.
class ReplacementFile
{
public:
    //! If the target is the `source` of what is written, a crash must not cost both, so commit() waits for the disk.
    ReplacementFile(const std::string& path, const std::string& source);
    ~ReplacementFile();
    ReplacementFile(const ReplacementFile&) = delete;
    ReplacementFile& operator=(const ReplacementFile&) = delete;

    //! For a library that insists on making the file itself.
    const std::string& temporaryPath() const { return temporary; }

    uint64_t size() const { return end; }
    void append(std::string_view bytes);
    void overwrite(uint64_t offset, std::string_view bytes) const;
    //! On Windows, nothing may have the target open.
    void commit();

private:
    std::filesystem::path target;
    std::string temporary;
    intptr_t descriptor = -1; //!< or handle
    uint64_t end = 0, flushed = 0;
    bool replacesSource = false;
};

} // namespace xfilter_app

#endif
