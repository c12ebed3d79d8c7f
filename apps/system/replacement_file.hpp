// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_SYSTEM_REPLACEMENT_FILE_HPP
#define OPENCV_XFILTER_APPS_SYSTEM_REPLACEMENT_FILE_HPP

#include <atomic>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace xfilter_app {

//! A file that is written beside its target, and takes its place only when it is whole.
class ReplacementFile
{
public:
    //! If the target is the `source` of what is written, a crash must not cost both, so close() waits for the disk.
    ReplacementFile(const std::string& path, const std::string& source);
    ~ReplacementFile();
    ReplacementFile(const ReplacementFile&) = delete;
    ReplacementFile& operator=(const ReplacementFile&) = delete;

    uint64_t size() const { return end; }
    void append(std::string_view bytes);
    void overwrite(uint64_t offset, std::string_view bytes) const;
    //! Gives it the target's permissions, and returns the names of what else the target has and it cannot get.
    std::vector<std::string> close();
    //! Follows close(). From here on, the program ignores interrupts. On Windows, nothing may have the target open.
    void commit();

    //! The temporary files that there are, for the handler of interrupts.
    static inline std::atomic<const char*> pending[16] = {};
    static inline std::atomic<bool> isCommitting{false};

private:
    //! Puts `to` in the slot of `pending` that holds `from`, and returns whether there was one.
    static bool replacePending(const char* from, const char* to)
    {
        for (std::atomic<const char*>& slot : pending)
            if (const char* expected = from; slot.compare_exchange_strong(expected, to))
                return true;
        return false;
    }

    std::filesystem::path target;
    std::string temporary;
    intptr_t descriptor = -1; //!< or handle
    uint64_t end = 0, flushed = 0;
    bool replacesSource = false;
};

} // namespace xfilter_app

#endif
