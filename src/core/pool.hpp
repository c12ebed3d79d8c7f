// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#ifndef OPENCV_XFILTER_CORE_POOL_HPP
#define OPENCV_XFILTER_CORE_POOL_HPP

#include <algorithm>
#include <atomic>

#include <opencv2/core/utility.hpp>

namespace cv::xfilter {

//! Lends out objects that are worth keeping between calls, such as caches. A thread_local cannot serve: a filter may
//! be called from a destructor that runs after its own. Nothing here needs a constructor, a destructor or a lock, so it
//! works before main, after it, at a thread's end and after a fork.
template <typename T> class Pool
{
public:
    static T* take()
    {
        for (int i = 0, count = slotCount(); i < count; i++)
            if (const int slot = (home + i) % count; slots[slot].load(std::memory_order_relaxed))
                if (T* item = slots[slot].exchange(nullptr))
                {
                    home = slot;
                    return item;
                }
        return new T;
    }

    static void give(T* item) noexcept
    {
        (void)&closer;
        for (int i = 0, count = slotCount(); i < count && !isClosed; i++)
            if (T* none = nullptr; slots[(home + i) % count].compare_exchange_strong(none, item))
            {
                home = (home + i) % count;
                return;
            }
        delete item;
    }

private:
    //! Frees what is idle when the program ends or the library is unloaded. Later calls keep nothing.
    struct Closer
    {
        ~Closer()
        {
            isClosed = true;
            for (std::atomic<T*>& slot : slots)
                delete slot.exchange(nullptr);
        }
    };

    static constexpr int maxSlots = 256;
    //! No more objects are kept than can be busy at once.
    static int slotCount()
    {
        static const int count = std::clamp(getNumberOfCPUs(), 1, maxSlots);
        return count;
    }

    static inline std::atomic<T*> slots[maxSlots] = {};
    static inline std::atomic<bool> isClosed{false};
    static inline thread_local int home = 0; //!< where this thread left an object, which its core may still cache
    static inline Closer closer;
};

//! An object from the pool, for one scope.
template <typename T> class Pooled
{
public:
    Pooled() = default;
    ~Pooled() { Pool<T>::give(item); }
    Pooled(const Pooled&) = delete;
    Pooled& operator=(const Pooled&) = delete;

    T& operator*() const { return *item; }

private:
    T* const item = Pool<T>::take();
};

} // namespace cv::xfilter

#endif
