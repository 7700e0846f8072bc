import { findNs3 } from '../../plugins/ns3/installation.js';
import { findInet } from '../../plugins/omnetpp/inet.js';
import { findOmnetpp } from '../../plugins/omnetpp/installation.js';
import { hasCommand, lacks } from './tools.js';

function found(find) {
  try {
    return find();
  } catch {
    return undefined;
  }
}

export const ns3 = found(findNs3);
export const omnetpp = found(findOmnetpp);
export const inet = found(findInet);

const lacksCppTools = () => lacks(['c++', 'make', 'cmake', 'protoc'].every(hasCommand), 'g++, cmake and protoc');

export const lacksNs3 = () => lacksCppTools() || lacks(ns3, 'ns-3 (libns3-dev, or NS3_HOME)');

export const lacksOmnetpp = () => lacksCppTools() || lacks(omnetpp, 'OMNeT++ 6 (OMNETPP_ROOT)', { inRegistry: false });

export const lacksInet = () => lacksOmnetpp() || lacks(inet, 'INET 4 (INET_ROOT)', { inRegistry: false });
