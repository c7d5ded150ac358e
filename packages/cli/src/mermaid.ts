import type { FlowStep } from '../../introspection';

/**
 * A flow chart of `steps`. Solid arrows give their order, a box holds what a hook calls, a dashed outline is a step
 * that some requests do without, and a filled one is the app's own.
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
