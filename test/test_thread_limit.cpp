// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "test_precomp.hpp"

#include <opencv2/core/utils/filesystem.hpp>

#include "api/thread_limit.hpp"

namespace opencv_test {
namespace {

TEST(XFilter_ThreadLimit, is_the_least_quota_of_a_cgroup_and_its_parents)
{
    const std::string root = tempfile();
    const auto write = [&](const std::string& folder, const std::string& name, const char* text) {
        utils::fs::createDirectories(root + folder);
        std::ofstream(root + folder + '/' + name) << text;
    };
    EXPECT_EQ(INT_MAX, xf::cgroupCores(root));
    write("/proc/self", "cgroup", "1:name=systemd:/other\n0::/jobs/ours\n");
    write("/sys/fs/cgroup/jobs/ours", "cpu.max", "max 100000\n");
    EXPECT_EQ(INT_MAX, xf::cgroupCores(root));
    write("/sys/fs/cgroup", "cpu.max", "800000 100000\n");
    EXPECT_EQ(8, xf::cgroupCores(root));
    write("/sys/fs/cgroup/jobs", "cpu.max", "250000 100000\n");
    EXPECT_EQ(3, xf::cgroupCores(root));
    write("/sys/fs/cgroup/jobs/ours", "cpu.max", "5000 100000\n");
    EXPECT_EQ(1, xf::cgroupCores(root));
    utils::fs::remove_all(root);
}

} // namespace
} // namespace opencv_test
