/** Lays a statechart out while the page is built, so that the layout engine need not be shipped. */
import ELK, { type ElkExtendedEdge, type ElkNode, type ElkShape } from 'elkjs'
import type { AnyStateMachine, AnyStateNode } from 'xstate'
import { arrowsOf, childrenOf } from '../../inspect/chart.ts'

export interface Box {
  x: number
  y: number
  width: number
  height: number
}

export interface ChartLayout {
  width: number
  height: number
  /** Parents before their children. `any` stands for the root, whose arrows apply in any state. */
  states: (Box & { key: string; kind: 'leaf' | 'parent' | 'any' | 'initial'; holds: string[] })[]
  arrows: { from: string; path: string; labels: (Box & { text: string })[] }[]
}

/** Of the monospaced labels. */
const LETTER_WIDTH = 6.7
const LINE_HEIGHT = 14

const SPACING = {
  'elk.spacing.nodeNode': '28',
  'elk.spacing.edgeNode': '18',
  'elk.spacing.edgeEdge': '14',
  'elk.spacing.edgeLabel': '5',
  'elk.spacing.nodeSelfLoop': '16',
  'elk.layered.spacing.nodeNodeBetweenLayers': '14',
  'elk.layered.spacing.edgeNodeBetweenLayers': '14',
  'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
  'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
}

export async function layOut(machine: AnyStateMachine): Promise<ChartLayout> {
  const { root } = machine
  const graph = await new ELK().layout<ElkNode>({
    id: 'chart',
    layoutOptions: {
      ...SPACING,
      'elk.algorithm': 'layered',
      'elk.direction': 'DOWN',
      'elk.hierarchyHandling': 'INCLUDE_CHILDREN',
      'elk.json.shapeCoords': 'ROOT',
      'elk.json.edgeCoords': 'ROOT',
    },
    children: [{ id: root.id, width: 110, height: 30 }, ...nodesIn(root)],
    edges: [...initialEdges(root), ...edgesOf(machine)],
  })
  const placed = (node: ElkNode): ChartLayout['states'] => {
    const isInitial = node.id.endsWith(':initial')
    const holds = descendantsOf(node).map(({ id }) => keyOf(id))
    const kind = node.id === root.id ? 'any' : node.children ? 'parent' : 'leaf'
    return [
      { ...boxOf(node), key: keyOf(node.id), kind: isInitial ? 'initial' : kind, holds },
      ...(node.children ?? []).flatMap(placed),
    ]
  }
  const { width, height } = boxOf(graph)
  return {
    width,
    height,
    states: (graph.children ?? []).flatMap(placed),
    arrows: (graph.edges ?? []).map(({ sources: [from = ''], sections = [], labels = [] }) => ({
      from: keyOf(from),
      path: sections
        .flatMap(({ startPoint, bendPoints = [], endPoint }) =>
          [startPoint, ...bendPoints, endPoint].map(
            ({ x, y }, index) => `${index ? 'L' : 'M'}${Math.round(x)} ${Math.round(y)}`,
          ),
        )
        .join(''),
      labels: labels.map((label) => ({ ...boxOf(label), text: label.text ?? '' })),
    })),
  }
}

function nodesIn(parent: AnyStateNode): ElkNode[] {
  const nodes = childrenOf(parent).map((state): ElkNode => {
    if (childrenOf(state).length === 0) return { id: state.id, width: 140, height: 40 }
    const layoutOptions = { ...SPACING, 'elk.padding': '[top=34,left=18,bottom=18,right=18]' }
    return { id: state.id, layoutOptions, children: nodesIn(state) }
  })
  return [{ id: `${parent.id}:initial`, width: 10, height: 10 }, ...nodes]
}

function initialEdges(parent: AnyStateNode): ElkExtendedEdge[] {
  if (childrenOf(parent).length === 0) return []
  const id = `${parent.id}:initial`
  const targets = parent.initial.target.map((state) => state.id)
  return [{ id: `${id}>`, sources: [id], targets }, ...childrenOf(parent).flatMap(initialEdges)]
}

/** Arrows between the same two states share a line. A guard goes below its event. */
function edgesOf(machine: AnyStateMachine): ElkExtendedEdge[] {
  const edges = new Map<string, { from: string; to: string; lines: string[] }>()
  for (const { from, to, label } of arrowsOf(machine)) {
    const id = `${from.id}>${to.id}`
    const lines = [...(edges.get(id)?.lines ?? []), ...label.replace(' [', '\n\u00a0[').split('\n')]
    edges.set(id, { from: from.id, to: to.id, lines })
  }
  return [...edges].map(([id, { from, to, lines }]) => ({
    id,
    sources: [from],
    targets: [to],
    labels: [
      {
        text: lines.join('\n'),
        width: Math.max(...lines.map((line) => line.length)) * LETTER_WIDTH,
        height: lines.length * LINE_HEIGHT,
      },
    ],
  }))
}

function descendantsOf(node: ElkNode): ElkNode[] {
  return [node, ...(node.children ?? []).flatMap(descendantsOf)]
}

function keyOf(id: string): string {
  return id.slice(id.lastIndexOf('.') + 1)
}

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: ElkShape): Box {
  const { round } = Math
  return { x: round(x), y: round(y), width: round(width), height: round(height) }
}
