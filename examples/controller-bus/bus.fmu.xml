<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="bus" instantiationToken="bus">
  <CoSimulation modelIdentifier="bus" canHandleVariableCommunicationStepSize="true" hasEventMode="true"/>
  <ModelVariables>
    <Float64 name="time" valueReference="100" causality="independent"/>
    <Float64 name="bitRate" valueReference="0" causality="parameter" variability="fixed" start="125000"/>
    <Float64 name="replaced" valueReference="1" causality="output" variability="discrete" initial="exact" start="0"/>
    <Clock name="txClock" valueReference="2" causality="input" intervalVariability="countdown"/>
    <Binary name="txData" valueReference="3" causality="output" clocks="2"/>
    <Clock name="rxClock1" valueReference="4" causality="input" intervalVariability="triggered"/>
    <Clock name="rxClock2" valueReference="5" causality="input" intervalVariability="triggered"/>
    <Binary name="rxData1" valueReference="6" causality="input" clocks="4"><Start value=""/></Binary>
    <Binary name="rxData2" valueReference="7" causality="input" clocks="5"><Start value=""/></Binary>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
    <Output valueReference="3"/>
  </ModelStructure>
</fmiModelDescription>
