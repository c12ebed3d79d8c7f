// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_APPS_FORMATS_C_LIBRARY_HPP
#define OPENCV_XFILTER_APPS_FORMATS_C_LIBRARY_HPP

// libpng and libjpeg report an error to a callback that must not return. An exception must not cross their C either, so
// it is carried past them by longjmp.

#include <csetjmp>
#include <exception>
#include <utility>

namespace xfilter_app {

class CLibrary
{
public:
    //! Calls a function of the library, and throws what its callbacks have.
    template <typename Function, typename... Arguments> static auto call(Function function, Arguments... arguments)
    {
        CLibrary scope;
        if (setjmp(scope.exit) != 0)
            std::rethrow_exception(current->error);
        return function(arguments...);
    }

    //! Runs a callback's work. The callback itself must hold nothing that has a destructor.
    template <typename Work> static void callBack(const Work& work)
    {
        try
        {
            return work();
        }
        catch (...)
        {
            if (!current)
                throw;
            current->error = std::current_exception();
        }
        std::longjmp(current->exit, 1);
    }

    CLibrary(const CLibrary&) = delete;
    CLibrary& operator=(const CLibrary&) = delete;

private:
    CLibrary() : outer(std::exchange(current, this)) {}
    ~CLibrary() { current = outer; }

    static inline thread_local CLibrary* current = nullptr;
    std::exception_ptr error;
    CLibrary* const outer;
    std::jmp_buf exit;
};

} // namespace xfilter_app

#endif
