// The IEEE 1516-2010 C++ API as three C functions. It decides nothing: src/rti/native.rs is its other half.
//
// A call and a callback are both a `Record`. The RTI's handles cross as indices into tables kept here,
// and no exception leaves this file.

#include <RTI/NullFederateAmbassador.h>
#include <RTI/RTI1516.h>
#include <RTI/time/HLAfloat64Interval.h>
#include <RTI/time/HLAfloat64Time.h>
#include <RTI/time/HLAinteger64Interval.h>
#include <RTI/time/HLAinteger64Time.h>

#include <cstdint>
#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <typeinfo>
#include <vector>

using namespace rti1516e;

namespace {

// In the order of `Service` in src/rti/mod.rs.
enum class Service : uint32_t {
    Connect, Disconnect, CreateFederationExecution, DestroyFederationExecution, JoinFederationExecution,
    ResignFederationExecution, ListFederationExecutions, GetNames, GetFederateHandle, GetInteractionClassHandle,
    GetParameterHandle, GetObjectClassHandle, GetAttributeHandle, PublishInteractionClass,
    SubscribeInteractionClass, PublishObjectClassAttributes, SubscribeObjectClassAttributes,
    ReserveObjectInstanceName, RegisterObjectInstance, DeleteObjectInstance, RequestAttributeValueUpdate,
    RegisterFederationSynchronizationPoint, SynchronizationPointAchieved, EnableTimeRegulation,
    EnableTimeConstrained, EnableAsynchronousDelivery, NextMessageRequest, SendInteraction,
    UpdateAttributeValues, EvokeCallback,
};

// In the order of `Kind` in src/rti/mod.rs.
enum class Kind : uint32_t {
    Exception, Names, ReportFederationExecutions, ConnectionLost, AnnounceSynchronizationPoint,
    FederationSynchronized, NameReserved, NameRefused, DiscoverObjectInstance, ProvideAttributeValueUpdate,
    ReceiveInteraction, ReflectAttributeValues, TimeRegulationEnabled, TimeConstrainedEnabled, TimeAdvanceGrant,
};

template <class T> struct Slice { const T* start; size_t length; };
struct Value { uint32_t handle; Slice<uint8_t> bytes; };

struct Record {
    uint32_t what, handle, object_class;
    bool has_time;
    // The bits of a double or of a 64-bit integer.
    uint64_t time;
    Slice<Slice<wchar_t>> names;
    Slice<Value> values;
    Slice<uint8_t> tag;
};

using Listener = void (*)(void* context, const Record*);

template <class Handle> class Table {
    std::vector<Handle> handles;
    std::map<Handle, uint32_t> indices;

public:
    uint32_t index(const Handle& handle) {
        auto found = indices.find(handle);
        if (found != indices.end()) return found->second;
        handles.push_back(handle);
        return indices[handle] = uint32_t(handles.size() - 1);
    }
    const Handle& operator[](uint32_t index) const { return handles.at(index); }
};

template <class To, class From> To bits(From from) {
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

Slice<uint8_t> slice(const VariableLengthData& data) {
    return {static_cast<const uint8_t*>(data.data()), data.size()};
}

VariableLengthData data(Slice<uint8_t> bytes) {
    return bytes.length ? VariableLengthData(bytes.start, bytes.length) : VariableLengthData();
}

template <class Handle>
std::map<Handle, VariableLengthData> values_of(const Record& call, const Table<Handle>& table) {
    std::map<Handle, VariableLengthData> values;
    for (size_t i = 0; i < call.values.length; ++i)
        values.emplace(table[call.values.start[i].handle], data(call.values.start[i].bytes));
    return values;
}

class Shim : public NullFederateAmbassador {
public:
    explicit Shim(bool integer_time) : integer_time(integer_time) {}
    ~Shim() noexcept {}

    // Set for the length of a call.
    Listener listener = nullptr;
    void* context = nullptr;

    uint32_t serve(const Record& call);

    void tell(Kind kind, Record record, const std::vector<std::wstring>& texts = {}) {
        std::vector<Slice<wchar_t>> names;
        for (const auto& text : texts) names.push_back({text.data(), text.size()});
        record.what = uint32_t(kind);
        record.names = {names.data(), names.size()};
        if (listener) listener(context, &record);
    }

private:
    const bool integer_time;
    Table<InteractionClassHandle> interactions;
    Table<ParameterHandle> parameters;
    Table<ObjectClassHandle> classes;
    Table<AttributeHandle> attributes;
    Table<ObjectInstanceHandle> objects;
    // Last, so that it ends before what its callbacks use.
    std::unique_ptr<RTIambassador> rti;

    template <class Use> void with_time(const Record& call, Use use) {
        if (integer_time) use(HLAinteger64Time(bits<int64_t>(call.time)));
        else use(HLAfloat64Time(bits<double>(call.time)));
    }

    Record at(const LogicalTime& time) const {
        Record record{};
        record.has_time = true;
        record.time = integer_time ? bits<uint64_t>(int64_t(HLAinteger64Time(time).getTime()))
                                   : bits<uint64_t>(HLAfloat64Time(time).getTime());
        return record;
    }

    AttributeHandleSet attribute_set(const Record& call) const {
        AttributeHandleSet set;
        for (size_t i = 0; i < call.values.length; ++i) set.insert(attributes[call.values.start[i].handle]);
        return set;
    }

    template <class Handle>
    void message(Kind kind, Record record, uint32_t handle, Table<Handle>& table,
                 const std::map<Handle, VariableLengthData>& given, const VariableLengthData& tag) {
        std::vector<Value> values;
        for (const auto& value : given) values.push_back({table.index(value.first), slice(value.second)});
        record.handle = handle;
        record.values = {values.data(), values.size()};
        record.tag = slice(tag);
        tell(kind, record);
    }

    using Text = const std::wstring&;
    using Tag = const VariableLengthData&;
    using Time = const LogicalTime&;

    void connectionLost(Text why) noexcept override { tell(Kind::ConnectionLost, {}, {why}); }
    void reportFederationExecutions(const FederationExecutionInformationVector& all) noexcept override {
        std::vector<std::wstring> names;
        for (const auto& federation : all) names.push_back(federation.federationExecutionName);
        tell(Kind::ReportFederationExecutions, {}, names);
    }
    void announceSynchronizationPoint(Text label, Tag) noexcept override {
        tell(Kind::AnnounceSynchronizationPoint, {}, {label});
    }
    void federationSynchronized(Text label, const FederateHandleSet&) noexcept override {
        tell(Kind::FederationSynchronized, {}, {label});
    }
    void objectInstanceNameReservationSucceeded(Text name) noexcept override { tell(Kind::NameReserved, {}, {name}); }
    void objectInstanceNameReservationFailed(Text name) noexcept override { tell(Kind::NameRefused, {}, {name}); }
    void timeRegulationEnabled(Time time) noexcept override { tell(Kind::TimeRegulationEnabled, at(time)); }
    void timeConstrainedEnabled(Time time) noexcept override { tell(Kind::TimeConstrainedEnabled, at(time)); }
    void timeAdvanceGrant(Time time) noexcept override { tell(Kind::TimeAdvanceGrant, at(time)); }

    void discoverObjectInstance(ObjectInstanceHandle object, ObjectClassHandle of, Text name) noexcept override {
        Record record{};
        record.handle = objects.index(object);
        record.object_class = classes.index(of);
        tell(Kind::DiscoverObjectInstance, record, {name});
    }
    void discoverObjectInstance(ObjectInstanceHandle object, ObjectClassHandle of, Text name,
                                FederateHandle) noexcept override {
        discoverObjectInstance(object, of, name);
    }
    void provideAttributeValueUpdate(ObjectInstanceHandle object, const AttributeHandleSet& asked,
                                     Tag tag) noexcept override {
        AttributeHandleValueMap empty;
        for (const auto& attribute : asked) empty[attribute];
        message(Kind::ProvideAttributeValueUpdate, {}, objects.index(object), attributes, empty, tag);
    }

// The three forms of a message's callback: without a time, with one, and with a retraction handle too.
#define MESSAGE(callback, kind, Handle, handles, Values, table, Info)                                       \
    void callback(Handle of, const Values& values, Tag tag, OrderType, TransportationType, Info)            \
        noexcept override { message(kind, {}, handles.index(of), table, values, tag); }                     \
    void callback(Handle of, const Values& values, Tag tag, OrderType, TransportationType, Time time,       \
                  OrderType, Info)                                                                          \
        noexcept override { message(kind, at(time), handles.index(of), table, values, tag); }               \
    void callback(Handle of, const Values& values, Tag tag, OrderType, TransportationType, Time time,       \
                  OrderType, MessageRetractionHandle, Info)                                                 \
        noexcept override { message(kind, at(time), handles.index(of), table, values, tag); }

    MESSAGE(receiveInteraction, Kind::ReceiveInteraction, InteractionClassHandle, interactions,
            ParameterHandleValueMap, parameters, SupplementalReceiveInfo)
    MESSAGE(reflectAttributeValues, Kind::ReflectAttributeValues, ObjectInstanceHandle, objects,
            AttributeHandleValueMap, attributes, SupplementalReflectInfo)
};

uint32_t Shim::serve(const Record& call) {
    std::vector<std::wstring> names;
    for (size_t i = 0; i < call.names.length; ++i)
        names.emplace_back(call.names.start[i].start, call.names.start[i].length);
    // Of a call to create or join: the names after the first two.
    auto modules = [&] { return std::vector<std::wstring>(names.begin() + 2, names.end()); };
    if (!rti) rti.reset(RTIambassadorFactory().createRTIambassador().release());

    switch (Service(call.what)) {
    case Service::Connect: rti->connect(*this, HLA_EVOKED, names.at(0)); break;
    case Service::Disconnect: rti->disconnect(); break;
    case Service::CreateFederationExecution: {
        Text time = names.at(1);
        rti->createFederationExecution(names[0], modules(), time);
        break;
    }
    case Service::DestroyFederationExecution: rti->destroyFederationExecution(names.at(0)); break;
    case Service::JoinFederationExecution: {
        Text federate = names.at(1);
        rti->joinFederationExecution(federate, L"DEVS", names[0], modules());
        break;
    }
    case Service::ResignFederationExecution: rti->resignFederationExecution(CANCEL_THEN_DELETE_THEN_DIVEST); break;
    case Service::ListFederationExecutions: rti->listFederationExecutions(); break;
    case Service::GetNames: tell(Kind::Names, {}, {rti->getTimeFactory()->getName(), rtiName()}); break;
    case Service::GetFederateHandle: return rti->getFederateHandle(names.at(0)).isValid();
    case Service::GetInteractionClassHandle: return interactions.index(rti->getInteractionClassHandle(names.at(0)));
    case Service::GetParameterHandle:
        return parameters.index(rti->getParameterHandle(interactions[call.handle], names.at(0)));
    case Service::GetObjectClassHandle: return classes.index(rti->getObjectClassHandle(names.at(0)));
    case Service::GetAttributeHandle: return attributes.index(rti->getAttributeHandle(classes[call.handle], names.at(0)));
    case Service::PublishInteractionClass: rti->publishInteractionClass(interactions[call.handle]); break;
    case Service::SubscribeInteractionClass: rti->subscribeInteractionClass(interactions[call.handle]); break;
    case Service::PublishObjectClassAttributes:
        rti->publishObjectClassAttributes(classes[call.handle], attribute_set(call));
        break;
    case Service::SubscribeObjectClassAttributes:
        rti->subscribeObjectClassAttributes(classes[call.handle], attribute_set(call));
        break;
    case Service::ReserveObjectInstanceName: rti->reserveObjectInstanceName(names.at(0)); break;
    case Service::RegisterObjectInstance:
        return objects.index(rti->registerObjectInstance(classes[call.handle], names.at(0)));
    case Service::DeleteObjectInstance:
        with_time(call, [&](Time time) { rti->deleteObjectInstance(objects[call.handle], {}, time); });
        break;
    case Service::RequestAttributeValueUpdate:
        rti->requestAttributeValueUpdate(objects[call.handle], attribute_set(call), {});
        break;
    case Service::RegisterFederationSynchronizationPoint:
        rti->registerFederationSynchronizationPoint(names.at(0), VariableLengthData());
        break;
    case Service::SynchronizationPointAchieved: rti->synchronizationPointAchieved(names.at(0)); break;
    case Service::EnableTimeRegulation:
        if (integer_time) rti->enableTimeRegulation(HLAinteger64Interval(bits<int64_t>(call.time)));
        else rti->enableTimeRegulation(HLAfloat64Interval(bits<double>(call.time)));
        break;
    case Service::EnableTimeConstrained: rti->enableTimeConstrained(); break;
    case Service::EnableAsynchronousDelivery: rti->enableAsynchronousDelivery(); break;
    case Service::NextMessageRequest: with_time(call, [&](Time time) { rti->nextMessageRequest(time); }); break;
    case Service::SendInteraction:
        with_time(call, [&](Time time) {
            rti->sendInteraction(interactions[call.handle], values_of(call, parameters), data(call.tag), time);
        });
        break;
    case Service::UpdateAttributeValues: {
        auto values = values_of(call, attributes);
        if (!call.has_time) rti->updateAttributeValues(objects[call.handle], values, data(call.tag));
        else with_time(call, [&](Time time) { rti->updateAttributeValues(objects[call.handle], values, data(call.tag), time); });
        break;
    }
    // Its time is in seconds of the wall clock.
    case Service::EvokeCallback: rti->evokeCallback(bits<double>(call.time)); break;
    }
    return 0;
}

std::wstring wide(const char* text) { return {text, text + std::strlen(text)}; }

} // namespace

extern "C" {

void* devs_hla_new(bool integer_time) noexcept {
    // The RTI calls this function of the time library, which the linker drops unless we use it too.
    auto volatile needed = &LogicalTimeFactoryFactory::makeLogicalTimeFactory;
    (void)needed;
    return new Shim(integer_time);
}

void devs_hla_delete(void* shim) noexcept { delete static_cast<Shim*>(shim); }

// Makes one call. The listener hears its callbacks, and then its exception, with the type's name and its text.
uint32_t devs_hla_call(void* pointer, const Record* call, Listener listener, void* context) noexcept {
    Shim& shim = *static_cast<Shim*>(pointer);
    shim.listener = listener;
    shim.context = context;
    uint32_t handle = 0;
    try {
        handle = shim.serve(*call);
    } catch (const rti1516e::Exception& error) {
        shim.tell(Kind::Exception, {}, {wide(typeid(error).name()), error.what()});
    } catch (const std::exception& error) {
        shim.tell(Kind::Exception, {}, {wide(typeid(error).name()), wide(error.what())});
    } catch (...) {
        shim.tell(Kind::Exception, {}, {L"an unknown exception", L""});
    }
    shim.listener = nullptr;
    return handle;
}
}
