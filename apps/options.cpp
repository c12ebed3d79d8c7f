// This file is part of xfilter, an OpenCV extra module. It is subject to the terms in the LICENSE file.

#include "options.hpp"

#include <map>

#include <CLI/CLI.hpp>
#include <opencv2/xfilter.hpp>

#include "formats/tiff.hpp"

namespace xfilter_app {
namespace {

namespace xf = cv::xfilter;

using Names = std::vector<std::pair<std::string, int>>;

//! Adds an option that takes one of the names. Case, hyphens and underscores do not matter.
CLI::Option* addChoice(CLI::App& app, const std::string& option, const Names& names,
                       const std::function<void(int)>& set, const std::string& help)
{
    const std::string list = CLI::detail::join(
        names, [](const auto& name) { return name.first; }, ", ");
    const auto plain = [](std::string text) {
        text.erase(std::remove_if(text.begin(), text.end(), [](char c) { return c == '-' || c == '_'; }), text.end());
        return cv::toLowerCase(text);
    };
    const auto choose = [=](const std::string& text) {
        for (const auto& [name, value] : names)
            if (plain(name) == plain(text))
                return set(value);
        throw CLI::ValidationError(option, "'" + text + "' is none of " + list);
    };
    return app.add_option_function<std::string>(option, choose, help + ": " + list)->type_name("NAME");
}

//! Numbers between separators; nothing if the text is not that. Streams differ on where "2x3" ends.
std::vector<double> parseNumbers(const std::string& text, char separator, bool areWhole)
{
    std::vector<double> numbers;
    for (size_t first = 0, last = 0; last != std::string::npos; first = last + 1)
    {
        last = text.find(separator, first);
        const std::string part = text.substr(first, last - first);
        char* end = nullptr;
        numbers.push_back(std::strtod(part.c_str(), &end));
        if (part.empty() || *end != '\0' ||
            part.find_first_not_of(areWhole ? " +0123456789" : " +-.0123456789e") != std::string::npos ||
            !(numbers.back() >= 0 && numbers.back() <= INT_MAX))
            return {};
    }
    return numbers;
}

//! Adds an option that takes N, WxH or WxHxD. Whole numbers are positive; of others, all but one may be 0.
template <typename T>
CLI::Option* addExtents(CLI::App& app, const std::string& option, cv::Size_<T>& target, T& third,
                        const std::string& help)
{
    const auto parse = [option, &target, &third](const std::string& text) {
        constexpr bool areWhole = std::is_integral_v<T>;
        const std::vector<double> numbers = parseNumbers(cv::toLowerCase(text), 'x', areWhole);
        const size_t zeros = std::count(numbers.begin(), numbers.end(), 0.);
        if (zeros == numbers.size() || (areWhole && zeros > 0) || numbers.size() > 3)
            throw CLI::ValidationError(option, "'" + text + "' is not a positive " + (areWhole ? "whole " : "") +
                                                   "number, or two or three as in 15x3 or 5x5x3");
        target = {T(numbers[0]), T(numbers[std::min<size_t>(numbers.size() - 1, 1)])};
        if (numbers.size() == 3)
            third = T(numbers[2]);
    };
    return app.add_option_function<std::string>(option, parse, help)->type_name("N|WxH|WxHxD");
}

//! The cells from INNER to OUTER away from the centre, both included.
cv::Mat parseRing(const std::string& text)
{
    const std::vector<double> radii = parseNumbers(cv::toLowerCase(text), ',', false);
    if (radii.size() != 2 || radii[0] > radii[1] || radii[1] > 2047)
        throw CLI::ValidationError("--ring", "'" + text + "' is not two rising radii up to 2047, as in 3,6");
    cv::Mat_<uchar> ring = xf::getDisc(radii[1]);
    const cv::Point centre(ring.cols / 2, ring.rows / 2);
    for (auto cell = ring.begin(); cell != ring.end(); ++cell)
        *cell &= uchar((cell.pos() - centre).ddot(cell.pos() - centre) >= radii[0] * radii[0]);
    if (cv::countNonZero(ring) == 0)
        throw CLI::ValidationError("--ring", "no pixel lies between the radii " + text);
    return ring;
}

Names::value_type usualBorderOf(Command command)
{
    if (command == Command::bilateral)
        return {"reflect101", cv::BORDER_REFLECT_101};
    if (command >= Command::open && command <= Command::blackHat)
        return {"shrink", xf::BORDER_SHRINK};
    return {"replicate", cv::BORDER_REPLICATE};
}

class Parser
{
public:
    explicit Parser(Options& target) : options(target)
    {
        app.set_version_flag("--version", "xfilter " XFILTER_VERSION);
        app.require_subcommand(0, 1);
        const Names rankMethods{{"auto", xf::METHOD_AUTO},
                                {"sort", xf::METHOD_SORT},
                                {"huang", xf::METHOD_HUANG},
                                {"constant-time", xf::METHOD_CONSTANT_TIME},
                                {"global-sort", xf::METHOD_GLOBAL_SORT},
                                {"heap", xf::METHOD_HEAP}};
        const Names smoothMethods{{"auto", xf::METHOD_AUTO}, {"approximate", xf::METHOD_APPROXIMATE}};

        addMedianOptions(addWindowFilter(Command::median, "median", "The median of each window", rankMethods));
        addWindowFilter(Command::percentile, "percentile", "A percentile of each window", rankMethods)
            .add_option("-p,--percentile", options.percentile, "From 0 to 100")
            ->required();
        addWindowFilter(Command::rank, "rank", "The sample of a given rank in each window", rankMethods)
            .add_option("--rank", options.rank, "From 0, the smallest; or from -1, the largest")
            ->required();
        addWindowFilter(Command::min, "min", "The minimum of each window", rankMethods);
        addWindowFilter(Command::max, "max", "The maximum of each window", rankMethods);
        addWindowFilter(Command::mean, "mean", "The mean of each window",
                        {{"auto", xf::METHOD_AUTO},
                         {"summed-area", xf::METHOD_SUMMED_AREA},
                         {"running-sum", xf::METHOD_RUNNING_SUM}});
        addWindowFilter(Command::deviation, "std", "The standard deviation of each window")
            .add_option("--ddof", options.ddof, "1 divides by one less than the count (default 0)")
            ->check(CLI::NonNegativeNumber);
        addWindowFilter(Command::mad, "mad", "The median distance from each window's median");
        addWindowFilter(Command::majority, "majority", "The commonest value of each window, for label maps");
        CLI::App& hampel =
            addWindowFilter(Command::hampel, "hampel", "Replaces spikes and fills holes with the median");
        hampel.callback([this] { options.fills = (options.flags & xf::KEEP_MISSING) == 0; });
        hampel
            .add_option("--n-sigmas,--sigmas", options.nSigmas,
                        "How many robust deviations from the median a sample may be (default 3)")
            ->check(CLI::NonNegativeNumber);
        hampel
            .add_option("--min-threshold", options.minThreshold, "A sample so near its median is no spike (default 0)")
            ->check(CLI::NonNegativeNumber);
        addWindowFilter(Command::open, "open", "Removes bright details that are smaller than the window");
        addWindowFilter(Command::close, "close", "Removes dark details that are smaller than the window");
        addWindowFilter(Command::topHat, "tophat", "Keeps only those bright details: the image less its opening");
        addWindowFilter(Command::blackHat, "blackhat", "Keeps only those dark details: the closing less the image");
        addOutlierOptions(addWindowFilter(Command::outliers, "outliers",
                                          "Replaces hot pixels and fills holes with the median", rankMethods));
        addStackOptions(addCommand(Command::stack, "stack", "The median of the frames of one or many files"));
        addGaussianOptions(addFilter(Command::gaussian, "gaussian", "A Gaussian blur", smoothMethods));
        addBilateralOptions(addFilter(Command::bilateral, "bilateral", "A blur that keeps edges", smoothMethods));
        addCommand(Command::compare, "compare", "A contact sheet of four filters on two kinds of noise")
            .add_option("--size", options.comparedSizes, "Odd window sides, such as 3,5 (the default)")
            ->delimiter(',');
    }

    CLI::App app{"Exact and fast window filters for image files.", "xfilter"};

private:
    CLI::App& addCommand(Command command, const std::string& name, const std::string& help)
    {
        CLI::App& sub = *app.add_subcommand(name, help);
        sub.preparse_callback([this, command](size_t) {
            options.command = command;
            options.border = usualBorderOf(command).second;
            options.size = command < Command::gaussian ? cv::Size(3, 3) : cv::Size();
        });
        if (command == Command::stack)
            sub.add_option("FILES", options.inputs, "IN... OUT: the images to read, and last the one to write")
                ->required()
                ->expected(2, -1);
        else
        {
            sub.add_option_function<std::string>(
                   "IN", [this](const std::string& path) { options.inputs = {path}; }, "The image to read")
                ->required();
            sub.add_option("OUT", options.output, "The image to write; its extension gives the format")->required();
        }
        sub.add_option("--threads", options.threads,
                       "How many threads to use; 0, the default, for all that the environment allows")
            ->check(CLI::Range(0, 4096));
        const auto setCompression = [this](int number) {
            for (const auto& [known, value] : tiffCompressions())
                options.compression = value == number ? known : options.compression;
        };
        addChoice(sub, "--compression", tiffCompressions(), setCompression,
                  "For TIFF; by default IN's, if that is lossless");
        sub.add_option("--quality", options.quality, "For lossy formats, from 1 to 100 (JPEG's default is 95)")
            ->check(CLI::Range(1, 100));
        sub.add_flag("--time", options.reportsTime, "Print the time that filtering took");
        return sub;
    }

    CLI::App& addFilter(Command command, const std::string& name, const std::string& help, const Names& methods)
    {
        CLI::App& sub = addCommand(command, name, help);
        const Names borders{{"replicate", cv::BORDER_REPLICATE},    {"reflect", cv::BORDER_REFLECT},
                            {"reflect101", cv::BORDER_REFLECT_101}, {"wrap", cv::BORDER_WRAP},
                            {"constant", cv::BORDER_CONSTANT},      {"shrink", xf::BORDER_SHRINK}};
        addChoice(
            sub, "--border", borders, [this](int border) { options.border = border; },
            "What lies beyond the edge (default " + usualBorderOf(command).first + ")");
        if (!methods.empty())
            addChoice(sub, "--method", methods, setFlag, "The algorithm");
        sub.add_option("--mask", options.mask,
                       "An image whose black pixels mark missing samples; a stack masks page by page")
            ->type_name("FILE");
        sub.add_option("--mask-hdu", options.maskHdu,
                       "For FITS: the mask's HDU, by name or number; without --mask, in IN")
            ->type_name("NAME");
        sub.add_flag("--invert-mask", options.invertsMask, "Black marks the good samples, as in an image of flags");
        addFileOptions(sub, command != Command::bilateral);
        Options kind;
        kind.command = command;
        if (command != Command::topHat && command != Command::blackHat)
            sub.add_flag("--fill", options.fills, "Fill the file's holes from their windows");
        if (kind.isMorphology())
            return sub;
        sub.add_flag_callback(
               "--keep-missing", [this] { setFlag(xf::KEEP_MISSING); }, "Leave masked and NaN pixels as they are")
            ->excludes("--fill");
        if (command != Command::bilateral)
            sub.add_flag_callback(
                "--propagate-nan", [this] { setFlag(xf::NAN_PROPAGATE); },
                "Give NaN, or a hole, for each window that holds one");
        return sub;
    }

    void addFileOptions(CLI::App& sub, bool maySpanPages)
    {
        sub.add_option("--nodata", options.nodata, "The sample that marks a hole, in the place of the file's own")
            ->type_name("V");
        sub.add_option("--hdu", options.hdus, "For FITS: filter only these, by name or by number from 0")
            ->delimiter(',')
            ->allow_extra_args(false)
            ->type_name("NAME,...");
        sub.add_option("--band-rows", options.bandRows,
                       "For TIFF and FITS: filter so many rows at a time; by default only large pages are streamed")
            ->type_name("N")
            ->check(CLI::PositiveNumber);
        if (!maySpanPages)
            return;
        sub.add_flag("--ignore-place", options.ignoresPlace, "Combine pages that show different ground or sky");
        addChoice(
            sub, "--axis", {{"z", 'z'}, {"t", 't'}}, [this](int axis) { options.axis = char(axis); },
            "A hyperstack's axis across pages; by default z if it has that");
    }

    void addEvenOption(CLI::App& sub)
    {
        addChoice(sub, "--even", {{"upper", xf::MEDIAN_UPPER}, {"lower", xf::MEDIAN_LOWER}, {"mean", xf::MEDIAN_MEAN}},
                  setFlag, "The median of an even count");
    }

    void addOutlierOptions(CLI::App& sub)
    {
        addEvenOption(sub);
        sub.add_option("--threshold", options.threshold,
                       "How far from the median a sample may be; inf only fills holes")
            ->required();
        CLI::Option* bright = sub.add_flag_callback(
            "--bright", [this] { options.outlierKinds = xf::OUTLIERS_BRIGHT; }, "Only samples above the median");
        sub.add_flag_callback(
               "--dark", [this] { options.outlierKinds = xf::OUTLIERS_DARK; }, "Only samples below it")
            ->excludes(bright);
        sub.callback([this] { options.fills = (options.flags & xf::KEEP_MISSING) == 0; });
    }

    void addStackOptions(CLI::App& sub)
    {
        addEvenOption(sub);
        addFileOptions(sub, true);
        sub.add_flag("--force", options.isForced, "Replace OUT if it exists");
        sub.callback([this] {
            options.output = options.inputs.back();
            options.inputs.pop_back();
        });
    }

    CLI::App& addWindowFilter(Command command, const std::string& name, const std::string& help,
                              const Names& methods = {})
    {
        CLI::App& sub = addFilter(command, name, help, methods);
        CLI::Option* size =
            addExtents(sub, "--size", options.size, options.planes, "The window (default 3); a third part spans pages");
        CLI::Option* radius = sub.add_option_function<int>(
            "--radius", [this](int r) { options.size = cv::Size(2 * r + 1, 2 * r + 1); },
            "A square window of side 2R+1");
        radius->type_name("R")->check(CLI::Range(0, 2047))->excludes(size);
        const auto setFootprint = [this](const cv::Mat& cells) {
            options.footprint = cells;
            options.size = cv::Size();
        };
        CLI::Option* disc = sub.add_option_function<double>(
            "--disc", [=](double r) { setFootprint(xf::getDisc(r)); }, "A round window of radius R");
        disc->type_name("R")->check(CLI::Range(0., 2047.))->excludes(size, radius);
        CLI::Option* ring = sub.add_option_function<std::string>(
            "--ring", [=](const std::string& text) { setFootprint(parseRing(text)); },
            "The pixels at those distances or between");
        ring->type_name("INNER,OUTER")->excludes(size, radius, disc);
        CLI::Option* ball = sub.add_option_function<double>(
            "--ball", [=](double r) { setFootprint(xf::getBall(r)); }, "A round window of radius R across pages");
        ball->type_name("R")->check(CLI::Range(0., 127.))->excludes(size, radius, disc, ring);
        const auto setFile = [this, setFootprint](const std::string& path) {
            options.footprintFile = path;
            setFootprint(cv::Mat());
        };
        sub.add_option_function<std::string>("--footprint", setFile,
                                             "An image whose pixels other than black form the window")
            ->type_name("FILE")
            ->excludes(size, radius, disc, ring, ball);
        if (command != Command::outliers)
            sub.add_option("--border-value", options.borderValue, "The value of a constant border (default 0)");
        if (command <= Command::hampel)
            sub.add_option("--min-count", options.minCount, "A window with fewer samples counts as empty (default 1)")
                ->check(CLI::PositiveNumber);
        return sub;
    }

    void addMedianOptions(CLI::App& sub)
    {
        addEvenOption(sub);
        sub.add_option("--bits", options.bits, "Approximate, by rounding the samples to so many bits")
            ->check(CLI::Range(8, 16))
            ->excludes("--disc", "--ring", "--footprint", "--mask", "--mask-hdu", "--border-value", "--min-count");
        sub.add_flag("--separable", options.isSeparable, "Approximate, by a median of rows and then of columns")
            ->excludes("--bits", "--disc", "--ring", "--footprint", "--mask", "--mask-hdu", "--border-value",
                       "--method", "--even", "--keep-missing", "--propagate-nan", "--min-count");
    }

    void addGaussianOptions(CLI::App& sub)
    {
        CLI::Option* sigma = addExtents(sub, "--sigma", options.sigma, options.sigmaZ,
                                        "The standard deviation in pixels; 2x0 blurs along rows only");
        CLI::Option* size = addExtents(sub, "--size", options.size, options.planes,
                                       "An odd kernel size, instead of the one that follows from sigma");
        sub.callback([sigma, size] {
            if (sigma->empty() && size->empty())
                throw CLI::RequiredError("--sigma or --size");
        });
    }

    void addBilateralOptions(CLI::App& sub)
    {
        sub.add_option("--size,--diameter", options.size.width,
                       "The window's diameter; by default it follows from --sigma-space")
            ->check(CLI::Range(1, 1023));
        sub.add_option("--sigma-color", options.sigmaColor, "The standard deviation in value, in the image's own units")
            ->required();
        CLI::Option* space = sub.add_option("--sigma-space", options.sigmaSpace,
                                            "The standard deviation in pixels; by default a third of the size");
        sub.callback([this, space] {
            if (space->empty() && options.size.width == 0)
                throw CLI::RequiredError("--size or --sigma-space");
            options.sigmaSpace = space->empty() ? options.size.width / 3. : options.sigmaSpace;
        });
    }

    Options& options;
    const std::function<void(int)> setFlag = [this](int flag) { options.flags |= flag; };
};

} // namespace

std::optional<Options> parseOptions(int argc, char** argv)
{
    Options options;
    Parser parser(options);
    parser.app.allow_extras(); // only here, not in the subcommands: an unknown filter gets the message below
    try
    {
        parser.app.parse(argc, argv);
    }
    catch (const CLI::Success& request)
    {
        parser.app.exit(request);
        return std::nullopt;
    }
    catch (const CLI::ParseError& error)
    {
        throw std::invalid_argument(error.what());
    }
    if (const std::vector<std::string> unknown = parser.app.remaining(); !unknown.empty())
        throw std::invalid_argument("'" + unknown.front() + "' is not a filter or an option here");
    if (parser.app.get_subcommands().empty())
        throw std::invalid_argument("a filter is required, such as median");
    if (options.spansPages() && (options.bits > 0 || options.isSeparable))
        throw std::invalid_argument("--bits and --separable cannot span pages");
    if (options.axis != 0 && !options.spansPages() && options.command != Command::stack)
        throw std::invalid_argument("--axis needs a window across pages: --size WxHxD, --sigma SXxSYxSZ or --ball");
    if (!options.size.empty() && options.sigma != cv::Size2d() && (options.planes > 0) != (options.sigmaZ >= 0))
        throw std::invalid_argument("--size and --sigma must both have a third part, or neither");
    if (options.mask.empty() && !options.maskHdu.empty())
        options.mask = options.inputs.front();
    if (options.mask.empty() && options.invertsMask)
        throw std::invalid_argument("--invert-mask needs --mask or --mask-hdu");
    if (options.nodata.find(',') != std::string::npos)
        throw std::invalid_argument("--nodata takes one number, without a comma");
    if (!(options.threshold >= 0))
        throw std::invalid_argument("--threshold must be at least 0");
    for (const int side : options.comparedSizes)
        if (side < 1 || side % 2 == 0 || side > 1023)
            throw std::invalid_argument(cv::format("--size: %d is not an odd number from 1 to 1023", side));
    return options;
}

} // namespace xfilter_app
