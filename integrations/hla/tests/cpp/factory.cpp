// The factory of the supply chain: one batch at a time, at ten pallets a day, delivered in four days.

#include <algorithm>
#include <cmath>
#include <deque>

#include "federate.h"

struct Factory : Federate {
    using Federate::Federate;
    std::vector<Integer64> ordered;

    void received(InteractionClassHandle, const ParameterHandleValueMap& values) override {
        HLAinteger64BE pallets;
        pallets.decode(values.begin()->second);
        ordered.push_back(pallets.get());
    }

    void run(double days) {
        auto delivery = rti->getInteractionClassHandle(L"DepotDelivery");
        auto value = rti->getParameterHandle(delivery, L"value");
        rti->publishInteractionClass(delivery);
        rti->subscribeInteractionClass(rti->getInteractionClassHandle(L"DepotOrder"));
        start(4);

        std::deque<Integer64> batches;
        double finish = INFINITY;
        while (now < days) {
            advance(std::min(finish, days));
            if (now == finish) {
                ParameterHandleValueMap values{{value, HLAinteger64BE(batches.front()).encode()}};
                rti->sendInteraction(delivery, values, VariableLengthData(), HLAfloat64Time(now + 4));
                batches.pop_front();
                finish = INFINITY;
            }
            batches.insert(batches.end(), ordered.begin(), ordered.end());
            ordered.clear();
            if (std::isinf(finish) && !batches.empty()) finish = now + batches.front() / 10.0;
        }
        leave();
    }
};

int main(int, char** arguments) { return run<Factory>(arguments); }
