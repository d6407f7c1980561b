<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Room" guid="devs-room-2">
  <CoSimulation modelIdentifier="room" canHandleVariableCommunicationStepSize="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true"/>
  <LogCategories><Category name="logEvents"/></LogCategories>
  <DefaultExperiment startTime="0" stopTime="7200" stepSize="60"/>
  <ModelVariables>
    <ScalarVariable name="time" valueReference="0" causality="independent" variability="continuous"><Real/></ScalarVariable>
    <ScalarVariable name="temperature" valueReference="1" causality="output" initial="exact"><Real start="15"/></ScalarVariable>
    <ScalarVariable name="heating" valueReference="2" causality="input" variability="discrete"><Boolean start="false"/></ScalarVariable>
    <ScalarVariable name="outside" valueReference="3" causality="input"><Real start="5"/></ScalarVariable>
    <ScalarVariable name="lift" valueReference="4" causality="parameter" variability="fixed"><Real start="30"/></ScalarVariable>
    <ScalarVariable name="lag" valueReference="5" causality="parameter" variability="fixed"><Real start="3600"/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="2"/>
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
