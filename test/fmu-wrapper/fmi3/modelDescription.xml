<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="sawtooth" instantiationToken="sawtooth">
  <CoSimulation modelIdentifier="sawtooth" canHandleVariableCommunicationStepSize="true" canGetAndSetFMUState="true"
    hasEventMode="true" mightReturnEarlyFromDoStep="true"/>
  <DefaultExperiment stopTime="1" stepSize="0.5"/>
  <ModelVariables>
    <Float64 name="time" valueReference="0" causality="independent"/>
    <Float64 name="x" valueReference="1" causality="output"><Alias name="level"/></Float64>
    <Float64 name="slope" valueReference="2" causality="input" start="1"/>
    <Float64 name="top" valueReference="3" causality="parameter" variability="fixed" start="1e9"/>
    <Float64 name="longestStep" valueReference="4" causality="parameter" variability="fixed" start="1e9"/>
    <Float64 name="sample" valueReference="5" causality="output" variability="discrete" clocks="20"/>
    <Float64 name="delay" valueReference="6" causality="input" variability="discrete" clocks="21" start="0"/>
    <Float64 name="thirds" valueReference="7" causality="output" variability="discrete"/>
    <Float64 name="period" valueReference="8" causality="parameter" variability="fixed" start="0.45"/>
    <Float64 name="vector" valueReference="10" causality="input" start="0"><Dimension valueReference="30"/></Float64>
    <Float64 name="echo" valueReference="11" causality="output"><Dimension valueReference="30"/></Float64>
    <Clock name="periodic" valueReference="20" causality="input" intervalVariability="constant" intervalDecimal="0.3"
      shiftDecimal="0.1"/>
    <Clock name="trigger" valueReference="21" causality="input" intervalVariability="triggered"/>
    <Clock name="countdown" valueReference="22" causality="input" intervalVariability="countdown"/>
    <Clock name="doubling" valueReference="23" causality="input" intervalVariability="changing"/>
    <Clock name="chosen" valueReference="24" causality="input" intervalVariability="fixed"/>
    <Clock name="wrapped" valueReference="25" causality="output" intervalVariability="triggered"/>
    <UInt64 name="n" valueReference="30" causality="structuralParameter" variability="fixed" start="2"/>
    <UInt64 name="big" valueReference="31" causality="input" start="0"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
    <Output valueReference="5"/>
    <Output valueReference="7"/>
    <Output valueReference="11"/>
    <Output valueReference="25"/>
  </ModelStructure>
</fmiModelDescription>
