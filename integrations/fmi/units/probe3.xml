<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Probe" instantiationToken="devs-probe-3">
  <CoSimulation modelIdentifier="probe" canHandleVariableCommunicationStepSize="true" canGetAndSetFMUState="true" canSerializeFMUState="true"/>
  <TypeDefinitions>
    <EnumerationType name="Mode"><Item name="off" value="1"/><Item name="slow" value="2"/><Item name="fast" value="7"/></EnumerationType>
  </TypeDefinitions>
  <LogCategories><Category name="logEvents"/></LogCategories>
  <DefaultExperiment startTime="1" stopTime="3" tolerance="1e-5"/>
  <ModelVariables>
    <Float64 name="time" valueReference="0" causality="independent" variability="continuous"/>
    <Float64 name="integral" valueReference="1" causality="output" initial="exact" start="0"><Alias name="tank.level"/></Float64>
    <Float64 name="gain" valueReference="2" causality="parameter" variability="tunable" start="1"/>
    <Float64 name="fail_at" valueReference="3" causality="parameter" variability="fixed" start="1e9"/>
    <Float64 name="end_at" valueReference="4" causality="parameter" variability="fixed" start="1e9"/>
    <Float64 name="resource" valueReference="5" causality="output" variability="discrete"/>
    <Float64 name="tolerance" valueReference="6" causality="output" variability="discrete"/>
    <Int32 name="steps" valueReference="7" causality="output" variability="discrete" initial="exact" start="0"/>
    <Int32 name="fail_status" valueReference="8" causality="parameter" variability="fixed" start="3"/>
    <String name="folder" valueReference="9" causality="local" variability="discrete"/>
    <String name="report" valueReference="10" causality="parameter" variability="fixed"><Start value=""/></String>
    <UInt64 name="n" valueReference="11" causality="structuralParameter" variability="fixed" start="2"/>
    <Float64 name="real_in" valueReference="100" causality="input" variability="discrete" start="0"/>
    <Float64 name="real_out" valueReference="101" causality="output" variability="discrete"/>
    <Int32 name="integer_in" valueReference="102" causality="input" variability="discrete" start="0"/>
    <Int32 name="integer_out" valueReference="103" causality="output" variability="discrete"/>
    <Boolean name="boolean_in" valueReference="104" causality="input" variability="discrete" start="false"/>
    <Boolean name="boolean_out" valueReference="105" causality="output" variability="discrete"/>
    <String name="string_in" valueReference="106" causality="input" variability="discrete"><Start value=""/></String>
    <String name="string_out" valueReference="107" causality="output" variability="discrete"/>
    <Enumeration name="mode_in" valueReference="108" causality="input" variability="discrete" declaredType="Mode" start="1"/>
    <Enumeration name="mode_out" valueReference="109" causality="output" variability="discrete" declaredType="Mode"/>
    <Float32 name="float32_in" valueReference="110" causality="input" variability="discrete" start="0"/>
    <Float32 name="float32_out" valueReference="111" causality="output" variability="discrete"/>
    <Int8 name="int8_in" valueReference="112" causality="input" variability="discrete" start="0"/>
    <Int8 name="int8_out" valueReference="113" causality="output" variability="discrete"/>
    <UInt8 name="uint8_in" valueReference="114" causality="input" variability="discrete" start="0"/>
    <UInt8 name="uint8_out" valueReference="115" causality="output" variability="discrete"/>
    <Int16 name="int16_in" valueReference="116" causality="input" variability="discrete" start="0"/>
    <Int16 name="int16_out" valueReference="117" causality="output" variability="discrete"/>
    <UInt16 name="uint16_in" valueReference="118" causality="input" variability="discrete" start="0"/>
    <UInt16 name="uint16_out" valueReference="119" causality="output" variability="discrete"/>
    <UInt32 name="uint32_in" valueReference="120" causality="input" variability="discrete" start="0"/>
    <UInt32 name="uint32_out" valueReference="121" causality="output" variability="discrete"/>
    <Int64 name="int64_in" valueReference="122" causality="input" variability="discrete" start="0"/>
    <Int64 name="int64_out" valueReference="123" causality="output" variability="discrete"/>
    <UInt64 name="uint64_in" valueReference="124" causality="input" variability="discrete" start="0"/>
    <UInt64 name="uint64_out" valueReference="125" causality="output" variability="discrete"/>
    <Binary name="binary_in" valueReference="126" causality="input" variability="discrete"><Start value=""/></Binary>
    <Binary name="binary_out" valueReference="127" causality="output" variability="discrete"/>
    <Float64 name="vector_in" valueReference="128" causality="input" variability="discrete" start="0 0"><Dimension valueReference="11"/></Float64>
    <Float64 name="vector_out" valueReference="129" causality="output" variability="discrete"><Dimension valueReference="11"/></Float64>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/><Output valueReference="5"/><Output valueReference="6"/>
    <Output valueReference="7"/><Output valueReference="101"/><Output valueReference="103"/>
    <Output valueReference="105"/><Output valueReference="107"/><Output valueReference="109"/>
    <Output valueReference="111"/><Output valueReference="113"/><Output valueReference="115"/>
    <Output valueReference="117"/><Output valueReference="119"/><Output valueReference="121"/>
    <Output valueReference="123"/><Output valueReference="125"/><Output valueReference="127"/>
    <Output valueReference="129"/>
    <InitialUnknown valueReference="5"/><InitialUnknown valueReference="6"/><InitialUnknown valueReference="101"/>
    <InitialUnknown valueReference="103"/><InitialUnknown valueReference="105"/><InitialUnknown valueReference="107"/>
    <InitialUnknown valueReference="109"/><InitialUnknown valueReference="111"/><InitialUnknown valueReference="113"/>
    <InitialUnknown valueReference="115"/><InitialUnknown valueReference="117"/><InitialUnknown valueReference="119"/>
    <InitialUnknown valueReference="121"/><InitialUnknown valueReference="123"/><InitialUnknown valueReference="125"/>
    <InitialUnknown valueReference="127"/><InitialUnknown valueReference="129"/>
  </ModelStructure>
</fmiModelDescription>
