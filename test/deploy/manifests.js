// Renders the chart and the Kustomize directories, and checks them as an API server and its controllers would.

import { execFileSync } from 'node:child_process';
import { parseAllDocuments } from 'yaml';

export function render(directory) {
  const text = execFileSync('kubectl', ['kustomize', `deploy/kubernetes/${directory}`], {
    encoding: 'utf8',
  });
  return parseAllDocuments(text).map((document) => document.toJS());
}

export const CHART = 'deploy/helm/firefold';

export function chartText(values, flags = []) {
  const args = [
    'template',
    'firefold',
    CHART,
    '-n',
    'firefold',
    ...values.flatMap((value) => ['--set', value]),
  ];
  return execFileSync('helm', [...args, ...flags], { encoding: 'utf8', stdio: 'pipe' });
}

/** As Helm would install it, in its namespace. */
export function renderChart(values) {
  return parseAllDocuments(chartText(values))
    .flatMap((document) => document.toJS() ?? [])
    .map((resource) => ({
      ...resource,
      metadata: { namespace: 'firefold', ...resource.metadata },
    }));
}

export function selects({ matchLabels = {}, matchExpressions = [] }, workload) {
  const { labels } = workload.spec.template.metadata;
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(({ key, values }) => values.includes(labels[key]))
  );
}

export const workloadsIn = (resources) => resources.filter(({ spec }) => spec?.template);
export const containerOf = (workload) => workload.spec.template.spec.containers[0];
export const named = (resources, kind, name) =>
  resources.find((one) => one.kind === kind && one.metadata.name === name);
export const portOf = (workload, port) =>
  containerOf(workload).ports?.find((one) => [one.name, one.containerPort].includes(port))
    ?.containerPort;

/** The Secrets that the manual has the operator create. */
const SECRET_KEYS = {
  firefold: ['token', 'nats-password'],
  'firefold-tls': ['ca.crt', 'tls.crt', 'tls.key'],
};

function* workloadProblems(resources, workload) {
  const { kind, spec } = workload;
  const { volumes = [], securityContext: pod, enableServiceLinks } = spec.template.spec;
  const container = containerOf(workload);
  const {
    env = [],
    envFrom = [],
    volumeMounts = [],
    securityContext: own,
    resources: needs,
  } = container;
  if (kind !== 'Job' && !selects(spec.selector, workload)) yield 'does not select its own pods';
  if (spec.serviceName && !named(resources, 'Service', spec.serviceName)) yield 'lacks its Service';
  for (const { name } of [
    ...envFrom.map((from) => from.configMapRef),
    ...volumes.flatMap((volume) => volume.configMap ?? []),
  ]) {
    if (!named(resources, 'ConfigMap', name)) yield `lacks the ConfigMap ${name}`;
  }
  for (const { name, key } of env.flatMap((variable) => variable.valueFrom?.secretKeyRef ?? [])) {
    const keys = Object.keys(named(resources, 'Secret', name)?.data ?? {});
    if (![...keys, ...(SECRET_KEYS[name] ?? [])].includes(key)) {
      yield `lacks the secret ${name}/${key}`;
    }
  }
  for (const { secret } of volumes) {
    if (secret && !SECRET_KEYS[secret.secretName]) yield 'mounts an unknown Secret';
  }
  for (const { claimName } of volumes.flatMap((volume) => volume.persistentVolumeClaim ?? [])) {
    if (!named(resources, 'PersistentVolumeClaim', claimName)) yield `lacks the claim ${claimName}`;
  }
  const volumeNames = [
    ...volumes,
    ...(spec.volumeClaimTemplates ?? []).map(({ metadata }) => metadata),
  ].map(({ name }) => name);
  for (const { name } of volumeMounts) {
    if (!volumeNames.includes(name)) yield `lacks the volume ${name}`;
  }
  for (const probe of kind === 'Job' ? [] : [container.livenessProbe, container.readinessProbe]) {
    if (!portOf(workload, probe.httpGet.port)) yield 'probes a port that it lacks';
  }
  const isRestricted =
    pod.runAsNonRoot &&
    pod.seccompProfile.type === 'RuntimeDefault' &&
    own.allowPrivilegeEscalation === false &&
    own.capabilities.drop.includes('ALL') &&
    volumes.every((volume) => volume.secret ?? volume.configMap ?? volume.persistentVolumeClaim);
  if (!isRestricted) yield 'does not meet the restricted profile';
  if (enableServiceLinks !== false) yield 'lets service links collide with settings';
  if (![needs.requests, needs.limits].every((need) => need?.cpu && need.memory)) {
    yield 'lacks requests or limits';
  }
}

export function* wiringProblems(resources) {
  const workloads = workloadsIn(resources);
  for (const resource of resources) {
    const { kind, metadata, spec } = resource;
    const problems = workloads.includes(resource) ? [...workloadProblems(resources, resource)] : [];
    if (kind !== 'Namespace' && metadata.namespace !== 'firefold') {
      problems.push('is in another namespace');
    }
    if (kind === 'ScaledObject' && !named(resources, 'Deployment', spec.scaleTargetRef.name)) {
      problems.push('scales nothing');
    }
    if (kind === 'Service') {
      const [target, ...others] = workloads.filter((workload) =>
        selects({ matchLabels: spec.selector }, workload),
      );
      if (!target || others.length > 0) problems.push('does not select one workload');
      else if (!spec.ports.every(({ targetPort }) => portOf(target, targetPort))) {
        problems.push('targets a port that is not there');
      }
    }
    yield* problems.map((problem) => `${kind} ${metadata.name} ${problem}`);
  }
}

/** Whether the NetworkPolicies let one workload reach a port of another. */
export function mayConnect(resources, from, to, port) {
  const allows = (own, direction, peers, other) => {
    const policies = resources.filter(
      ({ kind, spec }) => kind === 'NetworkPolicy' && selects(spec.podSelector, own),
    );
    const admits = (rule) =>
      rule.ports.some((open) => open.port === port) &&
      (rule[peers]?.some(({ podSelector }) => podSelector && selects(podSelector, other)) ?? true);
    return policies.length === 0 || policies.some(({ spec }) => spec[direction]?.some(admits));
  };
  return allows(from, 'egress', 'to', to) && allows(to, 'ingress', 'from', from);
}
