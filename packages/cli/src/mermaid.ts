import type { FlowStep } from '../../introspection';

/**
 * Draws `steps` as a flow chart. Solid arrows show their order, and a box contains what a hook calls. A dashed outline
 * marks an optional step, and a fill marks one of the app's own.
 */
export function mermaidOf(title: string, steps: readonly FlowStep[]): string {
  let count = 0;
  const styles: string[] = [];
  const draw = (siblings: readonly FlowStep[], indent: string): string[] => {
    const ids = siblings.map(() => `s${String(++count)}`);
    const nodes = siblings.flatMap(({ name, className, overridden, optional, steps: below }, index) => {
      const id = ids[index] ?? '';
      const node = `${id}[${JSON.stringify(overridden ? `${className}.${name}` : name)}]`;
      if (overridden) styles.push(`  class ${id} own`);
      if (optional) styles.push(`  class ${id} optional`);
      if (below.length === 0) return [indent + node];
      return [`${indent}subgraph ${node}`, `${indent}  direction TB`, ...draw(below, `${indent}  `), `${indent}end`];
    });
    return ids.length > 1 ? [...nodes, indent + ids.join(' --> ')] : nodes;
  };
  return [
    '---',
    `title: ${JSON.stringify(title)}`,
    '---',
    'flowchart TB',
    ...draw(steps, '  '),
    '  classDef own fill:#fde68a,stroke:#b45309,color:#000',
    '  classDef optional stroke-dasharray:4 3',
    ...styles,
  ].join('\n');
}
