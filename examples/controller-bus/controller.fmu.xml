<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="controller" instantiationToken="controller">
  <CoSimulation modelIdentifier="controller" canHandleVariableCommunicationStepSize="true" hasEventMode="true"/>
  <ModelVariables>
    <Float64 name="time" valueReference="100" causality="independent"/>
    <Float64 name="id" valueReference="0" causality="parameter" variability="fixed" start="1"/>
    <Float64 name="period" valueReference="1" causality="parameter" variability="fixed" start="0.01"/>
    <Float64 name="gain" valueReference="2" causality="parameter" variability="fixed" start="0.25"/>
    <Float64 name="share" valueReference="3" causality="output" variability="discrete" initial="exact" start="0"/>
    <Clock name="txClock" valueReference="4" causality="input" intervalVariability="fixed"/>
    <Binary name="txData" valueReference="5" causality="output" clocks="4"/>
    <Clock name="rxClock" valueReference="6" causality="input" intervalVariability="triggered"/>
    <Binary name="rxData" valueReference="7" causality="input" clocks="6"><Start value=""/></Binary>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="3"/>
    <Output valueReference="5"/>
  </ModelStructure>
</fmiModelDescription>
