<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="Room" instantiationToken="devs-room-3">
  <CoSimulation modelIdentifier="room" canHandleVariableCommunicationStepSize="true" canGetAndSetFMUState="true" canSerializeFMUState="true"/>
  <LogCategories><Category name="logEvents"/></LogCategories>
  <DefaultExperiment startTime="0" stopTime="7200" stepSize="60"/>
  <ModelVariables>
    <Float64 name="time" valueReference="0" causality="independent" variability="continuous"/>
    <Float64 name="temperature" valueReference="1" causality="output" initial="exact" start="15"/>
    <Boolean name="heating" valueReference="2" causality="input" variability="discrete" start="false"/>
    <Float64 name="outside" valueReference="3" causality="input" start="5"/>
    <Float64 name="lift" valueReference="4" causality="parameter" variability="fixed" start="30"/>
    <Float64 name="lag" valueReference="5" causality="parameter" variability="fixed" start="3600"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
  </ModelStructure>
</fmiModelDescription>
