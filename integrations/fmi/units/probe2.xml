<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="Probe" guid="devs-probe-2">
  <CoSimulation modelIdentifier="probe" canHandleVariableCommunicationStepSize="true" canGetAndSetFMUstate="true" canSerializeFMUstate="true"/>
  <TypeDefinitions>
    <SimpleType name="Mode"><Enumeration><Item name="off" value="1"/><Item name="slow" value="2"/><Item name="fast" value="7"/></Enumeration></SimpleType>
  </TypeDefinitions>
  <LogCategories><Category name="logEvents"/></LogCategories>
  <DefaultExperiment startTime="1" stopTime="3" tolerance="1e-5"/>
  <ModelVariables>
    <ScalarVariable name="time" valueReference="0" causality="independent" variability="continuous"><Real/></ScalarVariable>
    <ScalarVariable name="integral" valueReference="1" causality="output" initial="exact"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="gain" valueReference="2" causality="parameter" variability="tunable"><Real start="1"/></ScalarVariable>
    <ScalarVariable name="fail_at" valueReference="3" causality="parameter" variability="fixed"><Real start="1e9"/></ScalarVariable>
    <ScalarVariable name="end_at" valueReference="4" causality="parameter" variability="fixed"><Real start="1e9"/></ScalarVariable>
    <ScalarVariable name="resource" valueReference="5" causality="output" variability="discrete"><Real/></ScalarVariable>
    <ScalarVariable name="tolerance" valueReference="6" causality="output" variability="discrete"><Real/></ScalarVariable>
    <ScalarVariable name="steps" valueReference="7" causality="output" variability="discrete" initial="exact"><Integer start="0"/></ScalarVariable>
    <ScalarVariable name="fail_status" valueReference="8" causality="parameter" variability="fixed"><Integer start="3"/></ScalarVariable>
    <ScalarVariable name="folder" valueReference="9" causality="local" variability="discrete"><String/></ScalarVariable>
    <ScalarVariable name="report" valueReference="10" causality="parameter" variability="fixed"><String start=""/></ScalarVariable>
    <ScalarVariable name="tank.level" valueReference="1" causality="local"><Real/></ScalarVariable>
    <ScalarVariable name="real_in" valueReference="100" causality="input" variability="discrete"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="real_out" valueReference="101" causality="output" variability="discrete"><Real/></ScalarVariable>
    <ScalarVariable name="integer_in" valueReference="102" causality="input" variability="discrete"><Integer start="0"/></ScalarVariable>
    <ScalarVariable name="integer_out" valueReference="103" causality="output" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="boolean_in" valueReference="104" causality="input" variability="discrete"><Boolean start="false"/></ScalarVariable>
    <ScalarVariable name="boolean_out" valueReference="105" causality="output" variability="discrete"><Boolean/></ScalarVariable>
    <ScalarVariable name="string_in" valueReference="106" causality="input" variability="discrete"><String start=""/></ScalarVariable>
    <ScalarVariable name="string_out" valueReference="107" causality="output" variability="discrete"><String/></ScalarVariable>
    <ScalarVariable name="mode_in" valueReference="108" causality="input" variability="discrete"><Enumeration declaredType="Mode" start="1"/></ScalarVariable>
    <ScalarVariable name="mode_out" valueReference="109" causality="output" variability="discrete"><Enumeration declaredType="Mode"/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs>
      <Unknown index="2"/><Unknown index="6"/><Unknown index="7"/><Unknown index="8"/>
      <Unknown index="14"/><Unknown index="16"/><Unknown index="18"/><Unknown index="20"/>
      <Unknown index="22"/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="6"/><Unknown index="7"/><Unknown index="14"/><Unknown index="16"/>
      <Unknown index="18"/><Unknown index="20"/><Unknown index="22"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
