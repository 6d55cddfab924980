// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver for tests: "driver=mcla_loopback,path=FILE". What is transmitted goes to FILE,
// and is received from there, followed by silence. With overflow_at=N, the receiver loses `lose`
// samples after the first N, and reports an overflow. The tuning is logged to FILE.log.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Errors.hpp>
#include <SoapySDR/Registry.hpp>

#include <chrono>
#include <cstring>
#include <fstream>
#include <thread>

namespace
{

using SoapySDR::Kwargs;
using SoapySDR::RangeList;
using SoapySDR::Stream;

constexpr std::streamsize sample_size = 8;

class loopback : public SoapySDR::Device
{
public:
    explicit loopback(const Kwargs& args)
        : d_path(args.at("path")), d_log(d_path + ".log"),
          d_until_overflow(args.count("overflow_at") ? std::stol(args.at("overflow_at")) : -1),
          d_lose(args.count("lose") ? std::stol(args.at("lose")) : 1000)
    {
    }

    size_t getNumChannels(int) const override { return 1; }
    RangeList getSampleRateRange(int, size_t) const override { return {{1e4, 1e7}}; }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 60}; }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"TX", "RX"}; }
    void setSampleRate(int, size_t, double rate) override { log("rate", rate); }
    void setGain(int, size_t, double gain) override { log("gain", gain); }
    void setFrequency(int, size_t, double frequency, const Kwargs&) override
    {
        log("frequency", frequency);
    }

    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                        const Kwargs&) override
    {
        d_file.open(d_path,
                    std::ios::binary | (direction == SOAPY_SDR_TX ? std::ios::out : std::ios::in));
        return reinterpret_cast<Stream*>(this);
    }
    void closeStream(Stream*) override { d_file.close(); }
    size_t getStreamMTU(Stream*) const override { return 4096; }

    int writeStream(Stream*, const void* const* buffers, size_t count, int&, long long,
                    long) override
    {
        d_file.write(static_cast<const char*>(buffers[0]), sample_size * static_cast<long>(count));
        return static_cast<int>(count);
    }

    int readStream(Stream*, void* const* buffers, size_t room, int&, long long&, long) override
    {
        if (d_until_overflow == 0) {
            d_until_overflow = -1;
            d_file.ignore(sample_size * d_lose);
            return SOAPY_SDR_OVERFLOW;
        }
        auto count = static_cast<long>(room);
        if (d_until_overflow > 0) {
            count = std::min(count, d_until_overflow);
            d_until_overflow -= count;
        }
        std::memset(buffers[0], 0, sample_size * count);
        if (!d_file.read(static_cast<char*>(buffers[0]), sample_size * count))
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return static_cast<int>(count);
    }

private:
    void log(const char* name, double value) { d_log << name << ' ' << value << std::endl; }

    std::string d_path;
    std::ofstream d_log;
    std::fstream d_file;
    long d_until_overflow, d_lose;
};

SoapySDR::KwargsList find(const Kwargs& args)
{
    return args.count("path") ? SoapySDR::KwargsList{args} : SoapySDR::KwargsList{};
}

SoapySDR::Device* make(const Kwargs& args) { return new loopback(args); }

const SoapySDR::Registry registration("mcla_loopback", find, make, SOAPY_SDR_ABI_VERSION);

} // namespace
