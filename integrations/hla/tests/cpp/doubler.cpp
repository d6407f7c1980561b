// Reads the attribute `Probe.sample` with the RTI's own encoders, doubles its numbers, and gives it to
// an object of its own one time unit later.

#include <RTI/encoding/HLAfixedArray.h>
#include <RTI/encoding/HLAfixedRecord.h>
#include <RTI/encoding/HLAvariableArray.h>

#include "federate.h"

template <class Element> auto value_of(const DataElement& element) {
    return dynamic_cast<const Element&>(element).get();
}

struct Doubler : Federate {
    using Federate::Federate;
    std::vector<VariableLengthData> answers;

    void reflected(const AttributeHandleValueMap& values) override {
        HLAfixedRecord sample;
        sample.appendElement(HLAboolean());
        sample.appendElement(HLAvariableArray(HLAfloat64BE()));
        sample.appendElement(HLAinteger16BE());
        sample.appendElement(HLAunicodeString());
        sample.appendElement(HLAfixedArray(HLAfloat64BE(), 2));
        sample.decode(values.begin()->second);

        HLAvariableArray readings{HLAfloat64BE()};
        auto& old_readings = dynamic_cast<const HLAvariableArray&>(sample.get(1));
        for (size_t i = 0; i < old_readings.size(); ++i)
            readings.addElement(HLAfloat64BE(2 * value_of<HLAfloat64BE>(old_readings.get(i))));
        HLAfixedArray curve(HLAfloat64BE(), 2);
        auto& old_curve = dynamic_cast<const HLAfixedArray&>(sample.get(4));
        for (size_t i = 0; i < 2; ++i) curve.set(i, HLAfloat64BE(2 * value_of<HLAfloat64BE>(old_curve.get(i))));

        HLAfixedRecord answer;
        answer.appendElement(HLAboolean(!value_of<HLAboolean>(sample.get(0))));
        answer.appendElement(readings);
        answer.appendElement(HLAinteger16BE(Integer16(2 * value_of<HLAinteger16BE>(sample.get(2)))));
        answer.appendElement(HLAunicodeString(value_of<HLAunicodeString>(sample.get(3)) + L"!"));
        answer.appendElement(curve);
        answers.push_back(answer.encode());
    }

    void run(double end) {
        auto probe = rti->getObjectClassHandle(L"Probe");
        auto sample = rti->getAttributeHandle(probe, L"sample");
        rti->publishObjectClassAttributes(probe, {sample});
        rti->subscribeObjectClassAttributes(probe, {sample});
        auto own = rti->registerObjectInstance(probe);
        start(1);
        while (now < end) {
            advance(end);
            for (const auto& answer : answers)
                rti->updateAttributeValues(own, {{sample, answer}}, VariableLengthData(), HLAfloat64Time(now + 1));
            answers.clear();
        }
        leave();
    }
};

int main(int, char** arguments) { return run<Doubler>(arguments); }
