// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// For Linux, macOS and their like.

#include <atomic>
#include <csignal>
#include <cstring>
#include <fstream>
#include <utility>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "replacement_file.hpp"
#include "system.hpp"

namespace xfilter_app {
namespace {

constexpr int stopSignals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};

std::atomic<const char*> pending{nullptr};
std::atomic<bool> isCommitting{false};
int errorStream = STDERR_FILENO;

void removePendingAndStop(int signal)
{
    if (isCommitting)
        return;
    if (const char* path = pending.load())
        unlink(path);
    constexpr char message[] = "xfilter: interrupted; no file was changed\n";
    [[maybe_unused]] const ssize_t written = write(errorStream, message, sizeof message - 1);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
}

//! Holds the signals back for one scope.
class DeferredInterrupts
{
public:
    DeferredInterrupts()
    {
        sigset_t signals;
        sigemptyset(&signals);
        for (const int signal : stopSignals)
            sigaddset(&signals, signal);
        pthread_sigmask(SIG_BLOCK, &signals, &before);
    }
    ~DeferredInterrupts() { pthread_sigmask(SIG_SETMASK, &before, nullptr); }

private:
    sigset_t before;
};

void check(bool holds)
{
    if (!holds)
        throw std::runtime_error(std::strerror(errno));
}

mode_t newFileMode()
{
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

} // namespace

void handleInterrupts()
{
    errorStream = dup(STDERR_FILENO); // which is silenced while OpenCV's codecs run
    for (const int signal : stopSignals)
        if (std::signal(signal, removePendingAndStop) == SIG_IGN)
            std::signal(signal, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN); // the write then fails, with a message
}

double availableMemory()
{
    static const double available = [] {
        double bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
        if (rlimit limit = {}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            bytes = std::min(bytes, double(limit.rlim_cur));
        if (double limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit)
            bytes = std::min(bytes, limit);
        return bytes;
    }();
    return available;
}

bool errorsGoToTerminal() { return isatty(STDERR_FILENO) != 0; }

std::string seekable(const std::string& path)
{
    if (std::error_code error; !std::filesystem::is_fifo(path, error))
        return path;
    std::FILE* copy = std::tmpfile(); // which lasts until the program ends
    std::string name = copy ? "/dev/fd/" + std::to_string(fileno(copy)) : "";
    std::ifstream pipe(path, std::ios::binary);
    std::ofstream file(name, std::ios::binary);
    if (!pipe || !file || (pipe.peek() != EOF && !(file << pipe.rdbuf() << std::flush)))
        throw std::runtime_error(std::strerror(errno));
    return name;
}

void withPrivateFiles(const std::function<void()>& create)
{
    const mode_t mask = umask(077);
    create();
    umask(mask);
}

ReplacementFile::ReplacementFile(const std::string& path, const std::string& source)
{
    // Through symbolic links, so that they stay links.
    std::error_code error;
    target = std::filesystem::weakly_canonical(path, error);
    if (error)
        throw std::runtime_error(error.message());
    struct stat existing = {};
    replacesSource = std::filesystem::equivalent(target, source, error);
    const bool replaces = stat(target.c_str(), &existing) == 0;
    if (replaces && !S_ISREG(existing.st_mode))
        throw std::runtime_error("it is not a regular file");
    check(!replaces || access(target.c_str(), W_OK) == 0);

    const DeferredInterrupts deferred;
    temporary = (target.parent_path() / ".xfilter-XXXXXX").string();
    descriptor = mkstemp(temporary.data());
    check(descriptor >= 0);
    pending = temporary.c_str();
}

ReplacementFile::~ReplacementFile()
{
    if (descriptor >= 0)
        close(int(descriptor));
    if (pending)
        unlink(temporary.c_str());
    pending = nullptr;
}

void ReplacementFile::append(std::string_view bytes)
{
    overwrite(end, bytes);
    end += bytes.size();
#ifdef __linux__
    // The disk can work while the filter does, instead of all at once in commit().
    if (replacesSource && end - flushed >= 1 << 22)
        sync_file_range(int(descriptor), off_t(std::exchange(flushed, end)), 0, SYNC_FILE_RANGE_WRITE);
#endif
}

void ReplacementFile::overwrite(uint64_t offset, std::string_view bytes) const
{
    while (!bytes.empty())
    {
        const ssize_t written = pwrite(int(descriptor), bytes.data(), bytes.size(), off_t(offset));
        check(written > 0);
        bytes.remove_prefix(written);
        offset += written;
    }
}

void ReplacementFile::commit()
{
    // By its name, since a library may have made it anew.
    check(close(int(std::exchange(descriptor, -1))) == 0);
    descriptor = open(temporary.c_str(), O_WRONLY);
    check(descriptor >= 0);
    struct stat existing = {};
    const bool exists = stat(target.c_str(), &existing) == 0;
    if (exists && fchown(int(descriptor), existing.st_uid, existing.st_gid) != 0)
        errno = 0; // only the superuser may give a file away
    fchmod(int(descriptor), exists ? existing.st_mode & 0777 : newFileMode());
    check(!replacesSource || fsync(int(descriptor)) == 0);
    isCommitting = true;
    check(rename(temporary.c_str(), target.c_str()) == 0);
    pending = nullptr;
}

} // namespace xfilter_app
