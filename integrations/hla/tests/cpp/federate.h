// An ordinary C++ federate, on the standard's API alone. Its program is started with the RTI's
// address, the federation's name, a FOM module and the federate's name.

#include <RTI/NullFederateAmbassador.h>
#include <RTI/RTI1516.h>
#include <RTI/encoding/BasicDataElements.h>
#include <RTI/time/HLAfloat64Interval.h>
#include <RTI/time/HLAfloat64Time.h>

#include <cstring>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

using namespace rti1516e;

inline std::wstring wide(const char* text) { return {text, text + std::strlen(text)}; }

struct Federate : NullFederateAmbassador {
    std::unique_ptr<RTIambassador> rti{RTIambassadorFactory().createRTIambassador().release()};
    std::wstring federation;
    double now = 0;
    bool answered = false, announced = false;

    explicit Federate(char** arguments) : federation(wide(arguments[2])) {
        std::vector<std::wstring> modules{wide(arguments[3])};
        rti->connect(*this, HLA_EVOKED, wide(arguments[1]));
        try {
            rti->createFederationExecution(federation, modules, L"HLAfloat64Time");
        } catch (const FederationExecutionAlreadyExists&) {
        }
        rti->joinFederationExecution(wide(arguments[4]), L"C++", federation, modules);
    }
    ~Federate() noexcept {}

    void wait(bool& flag) {
        while (!flag) rti->evokeCallback(0.05);
        flag = false;
    }

    // Another federate registers the point.
    void start(double lookahead) {
        rti->enableTimeRegulation(HLAfloat64Interval(lookahead));
        wait(answered);
        rti->enableTimeConstrained();
        wait(answered);
        wait(announced);
        rti->synchronizationPointAchieved(L"ReadyToRun");
        wait(answered);
    }

    void advance(double time) {
        rti->nextMessageRequest(HLAfloat64Time(time));
        wait(answered);
    }

    void leave() {
        rti->resignFederationExecution(CANCEL_THEN_DELETE_THEN_DIVEST);
        // This waits for the server. Without it, OpenRTI can lose the last messages as the program ends.
        try {
            rti->destroyFederationExecution(federation);
        } catch (const FederatesCurrentlyJoined&) {
        } catch (const FederationExecutionDoesNotExist&) {
        }
        rti->disconnect();
    }

    virtual void received(InteractionClassHandle, const ParameterHandleValueMap&) {}
    virtual void reflected(const AttributeHandleValueMap&) {}

    using Time = const LogicalTime&;
    using Tag = const VariableLengthData&;

    void connectionLost(const std::wstring&) noexcept override { std::_Exit(2); }
    void announceSynchronizationPoint(const std::wstring&, Tag) noexcept override { announced = true; }
    void federationSynchronized(const std::wstring&, const FederateHandleSet&) noexcept override { answered = true; }
    void timeRegulationEnabled(Time) noexcept override { answered = true; }
    void timeConstrainedEnabled(Time) noexcept override { answered = true; }
    void timeAdvanceGrant(Time time) noexcept override {
        now = HLAfloat64Time(time).getTime();
        answered = true;
    }
    void receiveInteraction(InteractionClassHandle of, const ParameterHandleValueMap& values, Tag, OrderType,
                            TransportationType, Time, OrderType, MessageRetractionHandle,
                            SupplementalReceiveInfo) noexcept override {
        received(of, values);
    }
    void receiveInteraction(InteractionClassHandle of, const ParameterHandleValueMap& values, Tag, OrderType,
                            TransportationType, Time, OrderType, SupplementalReceiveInfo) noexcept override {
        received(of, values);
    }
    void reflectAttributeValues(ObjectInstanceHandle, const AttributeHandleValueMap& values, Tag, OrderType,
                                TransportationType, Time, OrderType, SupplementalReflectInfo) noexcept override {
        reflected(values);
    }
    void reflectAttributeValues(ObjectInstanceHandle, const AttributeHandleValueMap& values, Tag, OrderType,
                                TransportationType, Time, OrderType, MessageRetractionHandle,
                                SupplementalReflectInfo) noexcept override {
        reflected(values);
    }
};

// Runs a federate, and reports an exception.
template <class Peer> int run(char** arguments) {
    try {
        Peer peer(arguments);
        peer.run(std::stod(arguments[5]));
        return 0;
    } catch (const Exception& error) {
        std::wcerr << error.what() << std::endl;
        return 1;
    }
}
