// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

// The xfilter command.

#include <regex>

#include "../src/api/argument_names.hpp"
#include "job.hpp"
#include "messages.hpp"
#include "system/system.hpp"

namespace {

int fail(const std::string& message, int status)
{
    xfilter_app::say(message);
    return status;
}

std::string inCommandWords(const std::string& libraryMessage)
{
    // The library lists rows first.
    const std::string message = std::regex_replace(libraryMessage, std::regex(R"(\{(\d+), (\d+)\})"), "$2x$1");
    return cv::xfilter::withArgumentsRenamed(message, {{"src", "IN"},
                                                       {"ksize", "the window"},
                                                       {"flags", "the command"},
                                                       {"sigma", "--sigma"},

                                                       {"sigmaColor", "--sigma-color"},
                                                       {"sigmaSpace", "--sigma-space"},
                                                       {"minThreshold", "--min-threshold"},
                                                       {"medianFilter", "the exact median"},
                                                       {"METHOD_SORT", "--method sort"},
                                                       {"METHOD_HUANG", "--method huang"},
                                                       {"METHOD_CONSTANT_TIME", "--method constant-time"},
                                                       {"METHOD_GLOBAL_SORT", "--method global-sort"},
                                                       {"METHOD_HEAP", "--method heap"},
                                                       {"METHOD_SUMMED_AREA", "--method summed-area"},
                                                       {"METHOD_RUNNING_SUM", "--method running-sum"}});
}

} // namespace

int main(int argc, char** argv)
try
{
    xfilter_app::handleInterrupts();
    if (const auto options = xfilter_app::parseOptions(argc, argv))
        xfilter_app::runJob(*options);
    return 0;
}
catch (const std::invalid_argument& error)
{
    return fail(std::string(error.what()) + " (see --help)", 2);
}
catch (const cv::Exception& error)
{
    return fail(inCommandWords(error.err), 1);
}
catch (const std::bad_alloc&)
{
    return fail("there is not enough memory", 1);
}
catch (const std::exception& error)
{
    return fail(error.what(), 1);
}
