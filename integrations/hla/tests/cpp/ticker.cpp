// At each whole time it sends that time as a `Tick`, which arrives one unit later, and it adds up the
// ticks of others. It prints their sum, and the seconds from the start until it has resigned.

#include <chrono>

#include "federate.h"

struct Ticker : Federate {
    using Federate::Federate;
    Integer64 sum = 0;

    void received(InteractionClassHandle, const ParameterHandleValueMap& values) override {
        HLAinteger64BE tick;
        tick.decode(values.begin()->second);
        sum += tick.get();
    }

    void run(double end) {
        auto tick = rti->getInteractionClassHandle(L"Tick");
        auto value = rti->getParameterHandle(tick, L"value");
        rti->publishInteractionClass(tick);
        rti->subscribeInteractionClass(tick);
        start(1);
        auto began = std::chrono::steady_clock::now();
        for (Integer64 next = 1; next <= end; ++next) {
            while (now < next) advance(double(next));
            ParameterHandleValueMap values{{value, HLAinteger64BE(next).encode()}};
            rti->sendInteraction(tick, values, VariableLengthData(), HLAfloat64Time(now + 1));
        }
        leave();
        std::cout << sum << ' ' << std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    }
};

int main(int, char** arguments) { return run<Ticker>(arguments); }
