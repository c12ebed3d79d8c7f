// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// For Linux, macOS and their like.

#include <atomic>
#include <csignal>
#include <cstring>
#include <fstream>
#include <random>
#include <utility>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include "replacement_file.hpp"
#include "system.hpp"

namespace xfilter_app {
namespace {

constexpr int stopSignals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};

int errorStream = STDERR_FILENO;

void removePendingAndStop(int signal)
{
    if (ReplacementFile::isCommitting)
        return;
    for (const char* path : ReplacementFile::pending)
        if (path)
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

//! Where a path leads, also through a link whose file does not exist yet.
std::filesystem::path destinationOf(std::filesystem::path path)
{
    constexpr int maxLinks = 40;
    std::error_code error;
    for (int links = 0; links < maxLinks && std::filesystem::is_symlink(path, error); links++)
        path = path.parent_path() / std::filesystem::read_symlink(path);
    path = std::filesystem::weakly_canonical(path, error);
    if (error)
        throw std::runtime_error(error.message());
    return path;
}

//! Gives the open file the extended attributes of that path, its ACL among them, and returns whether it got all.
bool copyAttributes([[maybe_unused]] const char* path, [[maybe_unused]] int descriptor)
{
    bool hasAll = true;
#ifdef __linux__
    fremovexattr(descriptor, "system.posix_acl_access"); // which it may have inherited from the folder
    std::string names(1 << 16, '\0'), value = names;
    names.resize(std::max<ssize_t>(listxattr(path, names.data(), names.size()), 0));
    for (const char* name = names.c_str(); name < names.c_str() + names.size(); name += std::strlen(name) + 1)
        if (std::strncmp(name, "security.", 9) != 0 ||
            std::strcmp(name, "security.selinux") == 0) // others sign the old bytes
        {
            const ssize_t length = getxattr(path, name, value.data(), value.size());
            hasAll &= length >= 0 && fsetxattr(descriptor, name, value.data(), length, 0) == 0;
        }
#endif
    return hasAll;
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

ReplacementFile::ReplacementFile(const std::string& path, const std::string& source) : target(destinationOf(path))
{
    std::error_code error;
    struct stat existing = {};
    replacesSource = std::filesystem::equivalent(target, source, error);
    const bool replaces = stat(target.c_str(), &existing) == 0;
    if (replaces && !S_ISREG(existing.st_mode))
        throw std::runtime_error("it is not a regular file");
    check(!replaces || access(target.c_str(), W_OK) == 0);

    const DeferredInterrupts deferred;
    // A new file gets its permissions from the umask or the folder, and a replacement gets them when it is closed.
    for (std::random_device dice; descriptor < 0; check(descriptor >= 0 || errno == EEXIST))
    {
        temporary = (target.parent_path() / (".xfilter-" + std::to_string(dice()))).string();
        descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL, replaces ? 0600 : 0666);
    }
    replacePending(nullptr, temporary.c_str());
}

ReplacementFile::~ReplacementFile()
{
    if (descriptor >= 0)
        ::close(int(descriptor));
    const DeferredInterrupts deferred;
    if (replacePending(temporary.c_str(), nullptr))
        unlink(temporary.c_str());
}

void ReplacementFile::append(std::string_view bytes)
{
    overwrite(end, bytes);
    end += bytes.size();
#ifdef __linux__
    // The disk can work while the filter does, instead of all at once in close().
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

std::vector<std::string> ReplacementFile::close()
{
    const int file = int(descriptor);
    std::vector<std::string> lost;
    if (struct stat old = {}; stat(target.c_str(), &old) == 0)
    {
        if (fchown(file, uid_t(-1), old.st_gid) != 0)
            lost.emplace_back("the old file's group");
        if (!copyAttributes(target.c_str(), file))
            lost.emplace_back("some of the old file's extended attributes");
        fchmod(file, old.st_mode & 0777);
        if (fchown(file, old.st_uid, gid_t(-1)) != 0) // only the superuser may give a file away
            lost.emplace_back("the old file's owner");
        if (old.st_nlink > 1)
            lost.emplace_back("the old file's hard links, which keep the old pixels");
    }
    check(!replacesSource || fsync(file) == 0);
    descriptor = -1;
    check(::close(file) == 0);
    return lost;
}

void ReplacementFile::commit()
{
    isCommitting = true;
    check(rename(temporary.c_str(), target.c_str()) == 0);
    replacePending(temporary.c_str(), nullptr);
}

} // namespace xfilter_app
