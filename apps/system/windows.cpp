// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.
#include <atomic>
#include <cstdio>
#include <random>
#include <system_error>
#include <utility>

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <io.h>
#include <windows.h>

#include "replacement_file.hpp"
#include "system.hpp"

namespace xfilter_app {
namespace {

BOOL WINAPI removePendingAndStop(DWORD)
{
    if (ReplacementFile::isCommitting)
        return TRUE;
    for (const char* path : ReplacementFile::pending)
        if (path)
            DeleteFileA(path);
    std::fputs("xfilter: interrupted; no file was changed\n", stderr);
    return FALSE;
}

void check(bool holds)
{
    if (holds)
        return;
    const std::string text = std::system_category().message(int(GetLastError()));
    throw std::runtime_error(text.substr(0, text.find_first_of(".\r\n")));
}

HANDLE handleOf(intptr_t descriptor) { return reinterpret_cast<HANDLE>(descriptor); }

//! It may be deleted while it is open, which an interrupt needs.
intptr_t createToWrite(const std::string& path)
{
    return reinterpret_cast<intptr_t>(CreateFileA(path.c_str(), GENERIC_WRITE,
                                                  FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                                  CREATE_NEW, FILE_ATTRIBUTE_NORMAL, nullptr));
}

} // namespace

void handleInterrupts() { SetConsoleCtrlHandler(removePendingAndStop, TRUE); }

double availableMemory()
{
    MEMORYSTATUSEX status = {};
    status.dwLength = sizeof status;
    check(GlobalMemoryStatusEx(&status) != 0);
    return double(std::min(status.ullTotalPhys, status.ullTotalVirtual));
}

bool errorsGoToTerminal() { return _isatty(_fileno(stderr)) != 0; }

std::string seekable(const std::string& path) { return path; }

ReplacementFile::ReplacementFile(const std::string& path, const std::string& source)
{
    std::error_code error;
    target = std::filesystem::weakly_canonical(std::filesystem::absolute(pathOf(path)), error);
    if (error)
        throw std::runtime_error(error.message());
    const DWORD existing = GetFileAttributesW(target.c_str());
    if (existing != INVALID_FILE_ATTRIBUTES && (existing & (FILE_ATTRIBUTE_DIRECTORY | FILE_ATTRIBUTE_READONLY)) != 0)
        throw std::runtime_error(existing & FILE_ATTRIBUTE_READONLY ? "it is read-only" : "it is not a regular file");
    replacesSource = std::filesystem::equivalent(target, pathOf(source), error);

    std::random_device dice;
    do
    {
        temporary = (target.parent_path() / (".xfilter-" + std::to_string(dice()))).u8string();
        descriptor = createToWrite(temporary);
    } while (descriptor == -1 && GetLastError() == ERROR_FILE_EXISTS);
    check(descriptor != -1);
    replacePending(nullptr, temporary.c_str());
}

ReplacementFile::~ReplacementFile()
{
    if (descriptor != -1)
        CloseHandle(handleOf(descriptor));
    if (replacePending(temporary.c_str(), nullptr))
        DeleteFileA(temporary.c_str());
}

void ReplacementFile::append(std::string_view bytes)
{
    overwrite(end, bytes);
    end += bytes.size();
}

void ReplacementFile::overwrite(uint64_t offset, std::string_view bytes) const
{
    while (!bytes.empty())
    {
        OVERLAPPED place = {};
        place.Offset = DWORD(offset);
        place.OffsetHigh = DWORD(offset >> 32);
        DWORD written = 0;
        check(WriteFile(handleOf(descriptor), bytes.data(), DWORD(std::min<size_t>(bytes.size(), 1 << 30)), &written,
                        &place) != 0);
        bytes.remove_prefix(written);
        offset += written;
    }
}

std::vector<std::string> ReplacementFile::close()
{
    check(!replacesSource || FlushFileBuffers(handleOf(descriptor)) != 0);
    check(CloseHandle(handleOf(std::exchange(descriptor, -1))) != 0);
    return {};
}

void ReplacementFile::commit()
{
    isCommitting = true;
    check(MoveFileExW(pathOf(temporary).c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING) != 0);
    replacePending(temporary.c_str(), nullptr);
}

} // namespace xfilter_app
