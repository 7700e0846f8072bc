import protobuf from 'protobufjs';
import { packagePath } from '../platform/package-path.js';

/** The messages of one of our .proto files. A decoded `oneof` is told by which of its fields the message owns. */
export function loadMessages(path: string): protobuf.Root {
  const root = protobuf.loadSync(packagePath(path));
  const visit = (namespace: protobuf.ReflectionObject): void => {
    // Otherwise decoding one member deletes each of the others, which is most of the cost of a small message.
    if (namespace instanceof protobuf.Type) for (const group of namespace.oneofsArray) group.oneof = [];
    if (namespace instanceof protobuf.Namespace) namespace.nestedArray.forEach(visit);
  };
  visit(root);
  return root;
}
