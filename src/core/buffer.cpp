// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "core/buffer.hpp"

#include <utility>
#include <vector>

#include "compiler.hpp"
#include "core/pool.hpp"

namespace cv::xfilter {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr size_t maxPooledBytes = 0; // a reused block would hide overruns
#else
constexpr size_t maxPooledBytes = 16 << 20;
#endif
constexpr size_t maxPooledBlocks = 64;

struct Block
{
    void* memory;
    size_t capacity;
};

class BlockCache
{
public:
    BlockCache() { blocks.reserve(maxPooledBlocks + 1); }
    ~BlockCache()
    {
        for (const Block& block : blocks)
            fastFree(block.memory);
    }

    Block take(size_t bytes)
    {
        // Newest first: those are still in the cache.
        for (size_t i = blocks.size(); i-- > 0;)
            if (blocks[i].capacity >= bytes && blocks[i].capacity / 2 <= bytes)
                return remove(i);
        return {fastMalloc(bytes), bytes};
    }

    void give(Block block)
    {
        blocks.push_back(block);
        pooledBytes += block.capacity;
        while (pooledBytes > maxPooledBytes || blocks.size() > maxPooledBlocks)
            fastFree(remove(0).memory);
    }

private:
    Block remove(size_t index)
    {
        const Block block = blocks[index];
        blocks.erase(blocks.begin() + ptrdiff_t(index));
        pooledBytes -= block.capacity;
        return block;
    }

    std::vector<Block> blocks;
    size_t pooledBytes = 0;
};

//! A thread holds a cache only while it has scratch memory.
struct BorrowedCache
{
    void returnIfIdle()
    {
        if (blocksInUse == 0)
            Pool<BlockCache>::give(std::exchange(cache, nullptr));
    }

    BlockCache* cache = nullptr;
    int blocksInUse = 0;
};

//! In a shared library, the compiler would look it up again after each call.
XFILTER_NOINLINE BorrowedCache& cacheOfThread()
{
    static thread_local BorrowedCache borrowed;
    return borrowed;
}

} // namespace

Scratch::Scratch(size_t bytes)
{
    BorrowedCache& own = cacheOfThread();
    if (!own.cache)
        own.cache = Pool<BlockCache>::take();
    try
    {
        const Block block = own.cache->take(bytes);
        memory = block.memory;
        capacity = block.capacity;
        own.blocksInUse++;
    }
    catch (...)
    {
        own.returnIfIdle();
        throw;
    }
}

Scratch::~Scratch()
{
    BorrowedCache& own = cacheOfThread();
    own.cache->give({memory, capacity});
    own.blocksInUse--;
    own.returnIfIdle();
}

} // namespace cv::xfilter
