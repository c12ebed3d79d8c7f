// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_PYTHON_THREADS_HPP
#define OPENCV_XFILTER_PYTHON_THREADS_HPP

// How filters get on with Python's other threads, its signals and fork.

#include <mutex>
#include <shared_mutex>
#include <thread>
#include <utility>

#include <nanobind/nanobind.h>

#include "../src/api/interruptible.hpp"
#include "../src/api/thread_limit.hpp"

namespace xfilter_python {

/** Releases the GIL for its lifetime. Python ends a daemon thread that asks for the GIL during its exit by unwinding
the stack, which no C++ caller of ours bears. Such a thread sleeps here instead until the process ends, as it does from
Python 3.14 on. */
class ReleasedGil
{
public:
    ReleasedGil() = default;
    ReleasedGil(const ReleasedGil&) = delete;
    ReleasedGil& operator=(const ReleasedGil&) = delete;
    ~ReleasedGil() { retake(state); }

private:
    struct SleepOnUnwinding
    {
        SleepOnUnwinding() : hasGil(false) {}
        ~SleepOnUnwinding()
        {
            while (!hasGil)
                std::this_thread::sleep_for(std::chrono::hours(1));
        }
        bool hasGil;
    };

    //! Called through a pointer, since inside a destructor the compiler may end the program before any cleanup.
    static inline void (*volatile const retake)(PyThreadState*) = [](PyThreadState* saved) {
        SleepOnUnwinding guard;
        PyEval_RestoreThread(saved);
        guard.hasGil = true;
    };

    PyThreadState* const state = PyEval_SaveThread();
};

//! Keeps a fork, and a change of the number of threads, from falling into a running filter. Every method is called with
//! the GIL, and none waits for a lock while it holds that: the lock's owner may need it to go on.
class Threads
{
public:
    Threads() { cv::xfilter::obeyThreadLimits(); }

    //! On the main thread, signal handlers run meanwhile, and an exception from one ends the work.
    template <typename Work> void runWithoutGil(const Work& work)
    {
        bool isDone = true;
        {
            const bool handlesSignals = PyThread_get_thread_ident() == mainThread;
            const ReleasedGil released;
            std::shared_lock running(locks->running, std::defer_lock);
            if (!isInSignalHandler) // otherwise this thread holds it already
            {
                const std::lock_guard turn(locks->turnstile);
                running.lock();
            }
            if (handlesSignals)
                isDone = cv::xfilter::runInterruptibly(std::cref(work), hasSignalHandlerRaised);
            else
                work();
        }
        if (!isDone)
            throw nanobind::python_error();
    }

    //! A negative count is the default.
    void setCount(int count)
    {
        if (count == cv::getNumThreads()) // as when threadpoolctl restores a limit that was another library's
            return;
        if (isInSignalHandler)
            throw std::runtime_error(
                "the number of threads cannot change in a signal handler that a filter has called");
        waitForFilters();
        cv::setNumThreads(count);
        if (count < 0)
            cv::xfilter::obeyThreadLimits();
        locks->running.unlock();
    }

    void beforeFork()
    {
        if (isInSignalHandler) // the filter that it would wait for is this thread's
            return;
        waitForFilters();
        countBeforeFork = cv::getNumThreads();
        cv::setNumThreads(0); // ends the workers, which the child would wait for in vain
    }

    void afterForkInParent()
    {
        if (isInSignalHandler)
            return;
        cv::setNumThreads(countBeforeFork);
        locks->running.unlock();
    }

    void afterForkInChild()
    {
        locks = new Locks; // threads that are gone may be waiting for the old ones
        mainThread = PyThread_get_thread_ident();
        // Only OpenCV's own pool can start again. With TBB or OpenMP the child keeps to one thread.
        if (hasOwnPool && !isInSignalHandler)
            cv::setNumThreads(countBeforeFork);
    }

private:
    struct Locks
    {
        std::shared_mutex running; //!< shared by the filters
        std::mutex turnstile;      //!< keeps new filters from starving a thread that waits for all to end
    };

    //! Returns with `running` locked.
    void waitForFilters()
    {
        const ReleasedGil released;
        const std::lock_guard turn(locks->turnstile);
        locks->running.lock();
    }

    static bool hasSignalHandlerRaised()
    {
        const nanobind::gil_scoped_acquire acquired;
        const bool wasInHandler = std::exchange(isInSignalHandler, true), hasRaised = PyErr_CheckSignals() != 0;
        isInSignalHandler = wasInHandler;
        return hasRaised;
    }

    static bool usesOwnPool()
    {
        const std::string& build = cv::getBuildInformation();
        const size_t line = build.find("Parallel framework:");
        return line != std::string::npos && build.find("pthreads", line) < build.find('\n', line);
    }

    static inline thread_local bool isInSignalHandler = false;
    const bool hasOwnPool = usesOwnPool();
    unsigned long mainThread =
        nanobind::cast<unsigned long>(nanobind::module_::import_("threading").attr("main_thread")().attr("ident"));
    Locks* locks = new Locks; // never freed: daemon threads may outlive the statics
    int countBeforeFork = 0;
};

inline Threads& threads()
{
    static Threads instance;
    return instance;
}

} // namespace xfilter_python

#endif
